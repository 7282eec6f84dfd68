"""Sieve's index, functions and operators, as Django expressions."""

from django.contrib.postgres.indexes import PostgresIndex
from django.db.models import BooleanField, FloatField, Func, TextField


class SieveIndex(PostgresIndex):
    suffix = "sieve"


class Document(Func):
    function = "sieve_doc"
    output_field = TextField()


class Search(Func):
    function = "sieve_search"
    output_field = TextField()


class Snippet(Func):
    function = "sieve_snippet"
    output_field = TextField()


class Matches(Func):
    template = "(%(expressions)s)"
    arg_joiner = " @@@ "
    output_field = BooleanField()


class Distance(Func):
    template = "(%(expressions)s)"
    arg_joiner = " <=> "
    output_field = FloatField()
