"""A project of one app. libpq's variables connect it, and PGDATABASE has to be set."""

import os

from django.conf import settings
from django.core.management import execute_from_command_line

settings.configure(
    INSTALLED_APPS=["django.contrib.postgres", "articles"],
    DATABASES={
        "default": {"ENGINE": "django.db.backends.postgresql", "NAME": os.environ["PGDATABASE"]},
    },
    DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
)
execute_from_command_line()
