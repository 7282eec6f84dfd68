"""Sieve for SQLAlchemy: an index that Alembic can create, and statements that search it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from sqlalchemy import (
    ARRAY, Float, Index, Table, Text, cast, func, inspect, literal, literal_column, null, select,
)
from sqlalchemy.sql import ColumnElement, Select
from sqlalchemy.sql.util import ClauseAdapter
from sqlalchemy.types import UserDefinedType

from .options import IndexOptions, SearchOptions, choose_index, search_arguments

if TYPE_CHECKING:
    from typing_extensions import Unpack


def document(*, title: Any = None, headings: Any = None, content: Any = None) -> ColumnElement:
    """Up to three columns or expressions that are searched as one. The title counts most."""
    parts = (title, headings, content)
    if any(isinstance(part, str) for part in parts):
        raise TypeError("document() takes columns, and not their names")
    return func.sieve_doc(*(null() if part is None else part for part in parts))


class SieveIndex(Index):
    """Takes a name, what is searched, and then the columns to filter, sort, count or boost by."""

    def __init__(
        self, name: str, searched: Any, *filters: Any, language: str | None = None,
        weights: Sequence[float] | None = None, shared_statistics: bool | None = None, **more: Any,
    ) -> None:
        options = IndexOptions(language, weights, shared_statistics).literals()
        super().__init__(name, searched, *filters, postgresql_using="sieve",
                         postgresql_with=options, **more)


class _Named(UserDefinedType):
    cache_ok = True

    def __init__(self, name: str) -> None:
        self.name = name

    def get_col_spec(self, **context: Any) -> str:
        return self.name


def _named(name: str, value: object, sql_type: str) -> ColumnElement:
    return literal_column(name).op("=>")(cast(literal(value), _Named(sql_type)))


def _primary_key(entity: Any) -> list[Any]:
    if isinstance(entity, Table):
        return list(entity.primary_key)
    mapper = inspect(entity).mapper
    return [getattr(entity, mapper.get_property_by_column(one).key) for one in mapper.primary_key]


@dataclass(frozen=True)
class Search:
    """The parts of a search, for statements of your own, and the usual statements."""

    entity: Any
    document: ColumnElement
    query: ColumnElement
    factor: Any = None

    @property
    def matches(self) -> ColumnElement:
        return self.document.bool_op("@@@")(self.query)

    @property
    def rank(self) -> ColumnElement:
        return func.sieve_rank(self.document, self.query, type_=Float)

    @property
    def best_first(self) -> ColumnElement:
        if self.factor is None:
            return self.document.op("<=>", return_type=Float)(self.query)
        return (self.rank * self.factor).desc().nulls_last()

    def snippet(self, of: Any = None, *, max_words: int = 30, fragments: int = 1) -> ColumnElement:
        """The best passage, as escaped HTML."""
        return func.sieve_snippet(
            self.document if of is None else of, self.query,
            _named("max_words", max_words, "integer"), _named("fragments", fragments, "integer"),
            type_=Text,
        )

    def boost(self, factor: Any) -> "Search":
        """Orders by the rank times a numeric column or expression, best one that the index has."""
        return replace(self, factor=factor)

    def select(self, *columns: Any) -> Select:
        """The rows that match, best first, each with some more columns."""
        rows = select(self.entity, *columns).where(self.matches)
        return rows.order_by(self.best_first, *_primary_key(self.entity))

    def facets(self, column: Any) -> Select:
        """Each value of a column, or element of an array, with its count; commonest first."""
        if isinstance(column.type, ARRAY):
            column = func.unnest(column, type_=column.type.item_type)
        value, count = column.label("value"), func.count().label("rows")
        counts = select(value, count).select_from(self.entity).where(self.matches)
        return counts.group_by(value).order_by(count.desc(), value)


def _quoted(*names: str | None) -> str:
    return ".".join('"' + name.replace('"', '""') + '"' for name in names if name is not None)


def search(
    entity: Any, text: str | None, *, index: str | None = None, **options: "Unpack[SearchOptions]"
) -> Search:
    """Searches a mapped class, its alias or a Table for what a person typed."""
    is_table = isinstance(entity, Table)
    tables = [entity] if is_table else inspect(entity).mapper.tables
    indexes = {one.name: one for table in tables for one in table.indexes
               if one.dialect_options["postgresql"]["using"] == "sieve"}
    chosen = choose_index(indexes, index, tables[0].name)
    searched = chosen.expressions[0]
    if not is_table and inspect(entity).is_aliased_class:
        searched = ClauseAdapter(inspect(entity).selectable).traverse(searched)
    arguments = search_arguments(_quoted(chosen.table.schema, chosen.name), text, **options)
    query = func.sieve_search(*(_named(*argument) for argument in arguments))
    return Search(entity, searched, query)
