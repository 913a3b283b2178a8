from pathlib import Path

from hazop_app.cli import database
from hazop_app.cli.errors import CommandError
from hazop_app.services.errors import RefusedError


def run(file: str) -> None:
    database.start_django()
    from hazop_app.services import backups

    try:
        with Path(file).open("rb") as opened, database.changing_tables():
            count = backups.restore(opened)
            database.migrate()
    except OSError as error:
        raise CommandError(f"{file}: {error.strerror}.") from None
    except RefusedError as error:
        raise CommandError(f"{file}: {error}") from None
    print(f"Restored {count:,} records. Everyone logs in again; API tokens still work.")
