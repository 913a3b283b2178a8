from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import OperationalError, connection, connections
from filelock import FileLock

from hazop_app.cli.errors import CommandError

_SCHEMA_LOCK = 0x48415A4F50  # "HAZOP"


def start_django() -> None:
    try:
        django.setup()
    except OSError as error:
        raise CommandError(f"The data folder cannot be used: {error}. Set HAZOP_DATA_DIR to another.") from None
    except ImproperlyConfigured as error:
        raise CommandError(str(error)) from None


@contextmanager
def changing_tables() -> Iterator[None]:
    """One process at a time, since several servers may start on one database together."""
    try:
        if connection.vendor == "postgresql":
            connection.cursor().execute("SELECT pg_advisory_lock(%s)", [_SCHEMA_LOCK])
            yield
        else:
            with FileLock(f"{settings.DATABASES['default']['NAME']}.lock"):
                yield
    except OperationalError as error:
        raise CommandError(f"The database cannot be opened: {error}") from None
    finally:
        connections.close_all()


def migrate() -> None:
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def prepare() -> None:
    """Start Django and bring the database up to date."""
    start_django()
    with changing_tables():
        migrate()
