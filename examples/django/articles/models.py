from django.db import models
from django.db.models import F, QuerySet, Value

from .sieve import Distance, Document, Matches, Search, SieveIndex, Snippet

DOCUMENT = Document("title", Value(None), "body")


class Article(models.Model):
    tenant_id = models.IntegerField()
    title = models.TextField()
    body = models.TextField()

    class Meta:
        db_table = "articles"
        indexes = [SieveIndex(DOCUMENT, F("tenant_id"), name="articles_search")]


def search(tenant: int, text: str) -> QuerySet:
    """Best first. The snippet is escaped HTML, so a template can mark it as safe."""
    query = Search(Value("articles"), Value(text), Value("english"))
    return (
        Article.objects.filter(Matches(DOCUMENT, query), tenant_id=tenant)
        .annotate(snippet=Snippet(DOCUMENT, query))
        .order_by(Distance(DOCUMENT, query), "id")
    )
