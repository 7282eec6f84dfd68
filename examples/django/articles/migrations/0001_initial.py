"""What makemigrations writes, with CreateExtension added."""

from django.contrib.postgres.operations import CreateExtension
from django.db import migrations, models

from articles.sieve import Document, SieveIndex


class Migration(migrations.Migration):
    initial = True
    operations = [
        CreateExtension("sieve"),
        migrations.CreateModel(
            "Article",
            [
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False,
                                           verbose_name="ID")),
                ("tenant_id", models.IntegerField()),
                ("title", models.TextField()),
                ("body", models.TextField()),
            ],
            options={"db_table": "articles"},
        ),
        migrations.AddIndex(
            "article",
            SieveIndex(Document("title", models.Value(None), "body"), models.F("tenant_id"),
                       name="articles_search"),
        ),
    ]
