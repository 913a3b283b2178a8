import os
import tempfile
from pathlib import Path

from django.conf import settings
from django.db import OperationalError

from hazop_app.cli import database
from hazop_app.cli.errors import CommandError
from hazop_app.services.errors import RefusedError


def run(file: str) -> None:
    database.start_django()
    from hazop_app.services import backups

    target, draft = Path(file), None
    if target.resolve() == Path(str(settings.DATABASES["default"]["NAME"])).resolve():
        raise CommandError("The backup would overwrite the database.")
    try:
        # Written aside, so that a failure leaves an earlier backup of that name whole.
        handle, draft = tempfile.mkstemp(dir=target.parent, prefix=f".{target.name}.")
        with os.fdopen(handle, "wb") as opened:
            count = backups.write(opened)
            opened.flush()
            os.fsync(handle)
        Path(draft).replace(target)
    except OSError as error:
        raise CommandError(f"{file}: {error.strerror}.") from None
    except OperationalError as error:
        raise CommandError(f"The database cannot be read: {error}") from None
    except RefusedError as error:
        raise CommandError(str(error)) from None
    finally:
        if draft:
            Path(draft).unlink(missing_ok=True)
    print(f"Backed up {count:,} records to {file}.")
