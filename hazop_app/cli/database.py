import django
from django.core.management import call_command
from django.db import OperationalError, connections

from hazop_app.cli.errors import CommandError


def start_django() -> None:
    try:
        django.setup()
    except OSError as error:
        raise CommandError(f"The data folder cannot be used: {error}. Set HAZOP_DATA_DIR to another.") from None


def prepare() -> None:
    """Start Django and bring the database up to date."""
    start_django()
    try:
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    except OperationalError as error:
        raise CommandError(f"The database cannot be opened: {error}") from None
    connections.close_all()
