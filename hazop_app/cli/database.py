import django
from django.core.management import call_command
from django.db import OperationalError, connections

from hazop_app.cli.errors import CommandError


def prepare() -> None:
    """Start Django and bring the database up to date."""
    try:
        django.setup()
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    except OSError as error:
        raise CommandError(f"The data folder cannot be used: {error}. Set HAZOP_DATA_DIR to another.") from None
    except OperationalError as error:
        raise CommandError(f"The database cannot be opened: {error}") from None
    connections.close_all()
