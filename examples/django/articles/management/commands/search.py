from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from articles.models import search

PAGE_SIZE = 10


class Command(BaseCommand):
    help = "Prints one page of a tenant's articles."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("tenant", type=int)
        parser.add_argument("text")
        parser.add_argument("page", type=int)

    def handle(self, tenant: int, text: str, page: int, **options: Any) -> None:
        for article in search(tenant, text)[(page - 1) * PAGE_SIZE:page * PAGE_SIZE]:
            self.stdout.write(f"{article.title}: {article.snippet}")
