"""pgsieve.django, in the empty database that PGDATABASE names."""

import os
import sys
import tempfile
import unittest
from pathlib import Path

import django.conf
from django.core.management import call_command
from django.core.paginator import Paginator
from django.db import connection
from django.db.models import F
from django.template import Context, Engine
from django.test.utils import CaptureQueriesContext

import common

MIGRATIONS = tempfile.TemporaryDirectory()
FIRST_MIGRATION = """
from django.db import migrations
from pgsieve.django import SieveExtension

class Migration(migrations.Migration):
    operations = [SieveExtension()]
"""


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall() if cursor.description else None


def plan_of(action):
    with CaptureQueriesContext(connection) as queries:
        action()
    return "\n".join(line for line, in sql("EXPLAIN (COSTS OFF) " + queries[-1]["sql"]))


def page(found):
    return [(row.id, row.snippet) for row in found.filter(tenant_id=1).snippet()[10:20]]


def setUpModule():
    global Article, Author, Person

    folder = Path(MIGRATIONS.name, "blog_migrations")
    folder.mkdir()
    (folder / "__init__.py").touch()
    (folder / "0001_sieve.py").write_text(FIRST_MIGRATION)
    sys.path.append(MIGRATIONS.name)
    database = {"ENGINE": "django.db.backends.postgresql", "NAME": os.environ["PGDATABASE"]}
    django.conf.settings.configure(
        INSTALLED_APPS=["django.contrib.postgres", "blog"], DATABASES={"default": database},
        MIGRATION_MODULES={"blog": folder.name}, DEFAULT_AUTO_FIELD="django.db.models.AutoField",
    )
    django.setup()
    from blog.models import Article, Author, Person
    call_command("makemigrations", verbosity=0)
    call_command("migrate", verbosity=0)
    sql(common.ROWS)
    sql("VACUUM ANALYZE articles")


def tearDownModule():
    MIGRATIONS.cleanup()


class Tests(unittest.TestCase):
    def test_a_migration_makes_the_index_and_sees_no_change_afterwards(self):
        self.assertEqual(sql("SELECT pg_get_indexdef('articles_search'::regclass)"),
                         [(common.DEFINITION,)])
        call_command("makemigrations", check_changes=True, dry_run=True, verbosity=0)

    def test_a_page_is_that_of_a_scan_and_comes_from_the_index(self):
        for text, options, in_sql in common.OPTIONS:
            with self.subTest(text):
                found = Article.objects.search(text, **options)
                self.assertEqual(len(page(found)), 10)
                self.assertEqual(page(found), sql(common.page_by_scan(text, in_sql)))
                self.assertRegex(plan_of(lambda: page(found)), common.ORDERED_SCAN)

    def test_a_boost(self):
        found = Article.objects.search("toner").boost("views")
        self.assertEqual(page(found), sql(common.BOOSTED))
        self.assertRegex(plan_of(lambda: page(found)), common.ORDERED_SCAN + ".*views")

    def test_facets(self):
        found = Article.objects.filter(tenant_id=1).search("toner").snippet()
        for field, value in ("category", "category"), ("tags", "unnest(tags)"):
            self.assertEqual(list(found.facets(field).items()), sql(common.facets_by_scan(value)))
        self.assertIn("Counted By: category", plan_of(lambda: found.facets("category")))

    def test_a_paginator_counts_in_the_index(self):
        pages = Paginator(Article.objects.search("toner"), 10)
        self.assertIn("Sieve Scan", plan_of(lambda: self.assertEqual(pages.count, 1500)))
        self.assertIn("<mark>toner</mark>", pages.page(2).object_list.snippet()[0].snippet)

    def test_a_template_shows_the_marks_and_no_other_markup(self):
        row = Article.objects.search("printer", typos=False).snippet("body", max_words=4)[0]
        self.assertEqual(Engine().from_string("{{ row.snippet }}").render(Context({"row": row})),
                         "a &lt;b&gt;<mark>printer</mark>&lt;/b&gt;")

    def test_the_rank_can_be_selected(self):
        ranks = Article.objects.search("toner").values_list(F("search_rank"))[:3]
        by_scan = common.by_scan("sieve_rank(doc, q)", "toner", "ORDER BY 1 DESC LIMIT 3")
        self.assertEqual(list(ranks), sql(by_scan))

    def test_no_text_is_an_error(self):
        for text, count in (None, 0), ("", 0), ("\0", 0), ('"toner\0', 1500):
            self.assertEqual(Article.objects.search(text).count(), count)

    def test_one_of_several_indexes_is_chosen_by_name(self):
        person = Person.objects.create(name="Ada Paris", city="London")
        self.assertEqual(list(Person.objects.search("paris", index="By Name")), [person])
        self.assertEqual(list(Person.objects.search("paris", index="by_city")), [])
        with self.assertRaisesRegex(LookupError, "By Name, by_city"):
            Person.objects.search("paris")

    def test_a_child_model_is_searched_and_a_join_counts_no_row_twice(self):
        author = Author.objects.create(name="Grace", city="York")
        author.articles.set([1, 2])
        found = Author.objects.search("grace", index="By Name").filter(articles__in=[1, 2])
        self.assertEqual(list(found.distinct()), [author])
        self.assertEqual(found.facets("city"), {"York": 1})

    def test_mistakes_are_named(self):
        with self.assertRaisesRegex(TypeError, "no option 'fuzzy'"):
            Article.objects.search("toner", fuzzy=True)
        with self.assertRaisesRegex(TypeError, r"search\(\) before snippet"):
            Article.objects.all().snippet()


if __name__ == "__main__":
    unittest.main()
