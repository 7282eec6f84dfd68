from django.contrib.postgres.fields import ArrayField
from django.db import models

from pgsieve.django import Document, SearchManager, SieveIndex


class Article(models.Model):
    tenant_id = models.IntegerField()
    title = models.CharField(max_length=80)
    body = models.TextField()
    category = models.TextField()
    tags = ArrayField(models.TextField())
    views = models.IntegerField(null=True)

    objects = SearchManager()

    class Meta:
        db_table = "articles"
        indexes = [
            SieveIndex(Document(title="title", content="body"), "tenant_id", "category", "tags",
                       "views", name="articles_search", language="english", weights=(4, 2, 1)),
        ]


class Person(models.Model):
    name = models.TextField()
    city = models.TextField()

    objects = SearchManager()

    class Meta:
        indexes = [SieveIndex("name", name="By Name"), SieveIndex("city", name="by_city")]


class Author(Person):
    articles = models.ManyToManyField(Article)
