"""Sieve for Django: an index for Meta.indexes, and a manager that searches it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from django.contrib.postgres.indexes import PostgresIndex
from django.contrib.postgres.operations import CreateExtension
from django.db import connections
from django.db.models import (
    BooleanField, Count, ExpressionWrapper, F, FloatField, Func, Manager, Model, QuerySet,
    TextField, Value,
)
from django.utils.safestring import SafeString

from .options import IndexOptions, SearchOptions, choose_index, search_arguments

if TYPE_CHECKING:
    from typing_extensions import Unpack

Row = TypeVar("Row", bound=Model)


class SieveExtension(CreateExtension):
    """A migration's operation, which has to come before the first SieveIndex."""

    def __init__(self) -> None:
        super().__init__("sieve")


class Document(Func):
    """Up to three fields or expressions that are searched as one. The title counts most."""

    function = "sieve_doc"
    output_field = TextField()

    def __init__(self, *, title: Any = None, headings: Any = None, content: Any = None) -> None:
        super().__init__(
            *(Value(None) if part is None else part for part in (title, headings, content))
        )


class SieveIndex(PostgresIndex):
    """Takes what is searched, and then the fields to filter, sort, count or boost by."""

    suffix = "sieve"

    def __init__(
        self, *expressions: Any, name: str, language: str | None = None,
        weights: Sequence[float] | None = None, shared_statistics: bool | None = None, **more: Any,
    ) -> None:
        if not expressions:
            raise ValueError("SieveIndex takes what is searched as its first argument")
        self.options = IndexOptions(language, weights, shared_statistics)
        super().__init__(*expressions, name=name, **more)

    def deconstruct(self) -> tuple[str, Any, dict[str, Any]]:
        path, arguments, keywords = super().deconstruct()
        return path, arguments, {**keywords, **self.options.given()}

    def get_with_params(self) -> list[str]:
        return [f"{name} = {literal}" for name, literal in self.options.literals().items()]


class _Html(TextField):
    def from_db_value(self, value: str | None, *context: Any) -> SafeString | None:
        return None if value is None else SafeString(value)


def _named(name: str, value: object, sql_type: str) -> Func:
    return Func(Value(value), template=f"{name} => CAST(%(expressions)s AS {sql_type})",
                output_field=TextField())


def _operator(operator: str, output_field: Any) -> Func:
    return Func(F("search_document"), F("search_query"), template="(%(expressions)s)",
                arg_joiner=f" {operator} ", output_field=output_field)


class SearchQuerySet(QuerySet[Row]):
    def search(
        self, text: str | None, *, index: str | None = None, **options: "Unpack[SearchOptions]"
    ) -> "SearchQuerySet[Row]":
        """The rows that match what a person typed, best first. F("search_rank") is their rank."""
        models = [self.model, *self.model._meta.get_parent_list()]
        indexes = [one for model in models for one in model._meta.indexes]
        chosen = choose_index({one.name: one for one in indexes if isinstance(one, SieveIndex)},
                              index, self.model.__name__)
        name = connections[self.db].ops.quote_name(chosen.name)
        arguments = (_named(*argument) for argument in search_arguments(name, text, **options))
        found: SearchQuerySet[Row] = self.alias(
            search_document=chosen.expressions[0],
            search_query=Func(*arguments, function="sieve_search", output_field=TextField()),
        ).alias(
            search_rank=Func("search_document", "search_query", function="sieve_rank",
                             output_field=FloatField()),
        ).filter(_operator("@@@", BooleanField())).order_by(_operator("<=>", FloatField()), "pk")
        return found

    def snippet(
        self, of: Any = "search_document", *, name: str = "snippet", max_words: int = 30,
        fragments: int = 1,
    ) -> "SearchQuerySet[Row]":
        """Gives each row its best passage, as HTML that a template shows unchanged."""
        self._require_search("snippet")
        passage = Func(of, "search_query", _named("max_words", max_words, "integer"),
                       _named("fragments", fragments, "integer"), function="sieve_snippet",
                       output_field=_Html())
        found: SearchQuerySet[Row] = self.annotate(**{name: passage})
        return found

    def boost(self, factor: Any) -> "SearchQuerySet[Row]":
        """Orders by the rank times a numeric field or expression, best one that the index has."""
        self._require_search("boost")
        product = F("search_rank") * (F(factor) if isinstance(factor, str) else factor)
        found: SearchQuerySet[Row] = self.order_by(
            ExpressionWrapper(product, FloatField()).desc(nulls_last=True), "pk"
        )
        return found

    def facets(self, field: str) -> dict[Any, int]:
        """How many rows have each value of a field, or element of an array; commonest first."""
        value = F(field)
        if element := getattr(self.alias(facet=value).query.annotations["facet"].output_field,
                              "base_field", None):
            value = Func(value, function="unnest", output_field=element)
        # A join can repeat a row, but only count(*) is counted in the index.
        rows = Count("pk", distinct=True) if len(self.query.alias_map) > 1 else Count("*")
        counts = self.order_by().values(facet=value).annotate(facet_rows=rows)
        return dict(counts.order_by("-facet_rows", "facet").values_list("facet", "facet_rows"))

    def _require_search(self, method: str) -> None:
        if "search_query" not in self.query.annotations:
            raise TypeError(f"call search() before {method}()")


class SearchManager(Manager[Row]):
    def get_queryset(self) -> SearchQuerySet[Row]:
        return SearchQuerySet(self.model, using=self._db, hints=self._hints)

    def search(
        self, text: str | None, *, index: str | None = None, **options: "Unpack[SearchOptions]"
    ) -> SearchQuerySet[Row]:
        return self.get_queryset().search(text, index=index, **options)
