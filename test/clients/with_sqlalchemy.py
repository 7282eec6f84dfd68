"""pgsieve.sqlalchemy, in the empty database that PGDATABASE names."""

import unittest
from textwrap import dedent

import sqlalchemy as sa
from alembic.autogenerate import render_python_code
from alembic.migration import MigrationContext
from alembic.operations import Operations, ops
from sqlalchemy.orm import Session, aliased, declarative_base

import common
from pgsieve.sqlalchemy import SieveIndex, document, search

Base = declarative_base()


class Article(Base):
    __tablename__ = "articles"

    id = sa.Column(sa.Integer, primary_key=True)
    tenant_id = sa.Column(sa.Integer)
    title = sa.Column(sa.String(80))
    body = sa.Column(sa.Text)
    category = sa.Column(sa.Text)
    tags = sa.Column(sa.ARRAY(sa.Text))
    views = sa.Column(sa.Integer)

    __table_args__ = (
        SieveIndex("articles_search", document(title=title, content=body), tenant_id, category,
                   tags, views, language="english", weights=(4, 2, 1)),
    )


people = sa.Table(
    "people", sa.MetaData(schema="Crm"), sa.Column("name", sa.Text), sa.Column("city", sa.Text),
    SieveIndex("By Name", "name"), SieveIndex("by_city", "city"),
)
engine = sa.create_engine("postgresql+psycopg2://", isolation_level="AUTOCOMMIT")
session = Session(engine)
sent = []


@sa.event.listens_for(engine, "after_cursor_execute")
def note_statement(connection, cursor, *more):
    sent.append(cursor.query.decode())


def sql(statement):
    with session.connection().connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall() if cursor.description else None


def last_plan():
    return "\n".join(line for line, in sql("EXPLAIN (COSTS OFF) " + sent[-1]))


def page(found):
    statement = found.select(found.snippet()).where(Article.tenant_id == 1).limit(10).offset(10)
    return [(article.id, snippet) for article, snippet in session.execute(statement)]


def setUpModule():
    """Runs the revision that Alembic writes for the model."""
    context = MigrationContext.configure(session.connection())
    table = Article.__table__
    steps = [ops.CreateTableOp.from_table(table), *map(ops.CreateIndexOp.from_index, table.indexes)]
    revision = render_python_code(ops.UpgradeOps(steps), migration_context=context)
    sql("CREATE EXTENSION sieve")
    exec(dedent("    " + revision), {"op": Operations(context), "sa": sa, "Text": sa.Text})
    sql(common.ROWS)
    sql("VACUUM ANALYZE articles")


class Tests(unittest.TestCase):
    def test_a_revision_makes_the_index(self):
        self.assertEqual(sql("SELECT pg_get_indexdef('articles_search'::regclass)"),
                         [(common.DEFINITION,)])

    def test_a_page_is_that_of_a_scan_and_comes_from_the_index(self):
        for text, options, in_sql in common.OPTIONS:
            with self.subTest(text):
                rows = page(search(Article, text, **options))
                self.assertRegex(last_plan(), common.ORDERED_SCAN)
                self.assertEqual(len(rows), 10)
                self.assertEqual(rows, sql(common.page_by_scan(text, in_sql)))

    def test_a_boost(self):
        self.assertEqual(page(search(Article, "toner").boost(Article.views)), sql(common.BOOSTED))
        self.assertRegex(last_plan(), common.ORDERED_SCAN + ".*views")

    def test_facets(self):
        for column, value in (Article.tags, "unnest(tags)"), (Article.category, "category"):
            statement = search(Article, "toner").facets(column).where(Article.tenant_id == 1)
            self.assertEqual(session.execute(statement).all(), sql(common.facets_by_scan(value)))
        self.assertIn("Counted By: category", last_plan())

    def test_no_text_is_an_error(self):
        for text, count in (None, 0), ("", 0), ("\0", 0), ('"toner\0', 1500):
            statement = sa.select(sa.func.count()).where(search(Article, text).matches)
            self.assertEqual(session.scalar(statement), count)

    def test_a_table_in_a_schema_with_several_indexes(self):
        sql('CREATE SCHEMA "Crm"')
        people.create(session.connection())
        session.execute(people.insert().values(name="Ada Paris", city="London"))
        for index, rows in ("By Name", [("Ada Paris", "London")]), ("by_city", []):
            found = search(people, "paris", index=index)
            self.assertEqual(session.execute(found.select()).all(), rows)
        with self.assertRaisesRegex(LookupError, "By Name, by_city"):
            search(people, "paris")

    def test_an_alias(self):
        rows = [session.scalars(search(entity, "toner").select().limit(5)).all()
                for entity in (Article, aliased(Article))]
        self.assertEqual(rows[0], rows[1])
        self.assertRegex(last_plan(), "Sieve Scan.* articles_1")

    def test_a_name_is_not_indexed_as_a_text(self):
        with self.assertRaises(TypeError):
            document(title="title")

    def test_an_option_cannot_carry_sql(self):
        with self.assertRaises(ValueError):
            SieveIndex("bad", "name", language="english'); DROP TABLE articles; --")


if __name__ == "__main__":
    unittest.main()
