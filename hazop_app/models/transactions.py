"""Two ways to use the database without waiting for a writer, which Django does not offer for both databases."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import IntegrityError, OperationalError, connection, transaction


@contextmanager
def snapshot() -> Iterator[None]:
    """All reads inside see one moment, while others go on writing."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")  # Django's own transactions are immediate, and would take the write lock
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


@contextmanager
def unless_busy() -> Iterator[None]:
    """For a write that can be left out. SQLite has one writer, who may be a long import."""
    if connection.vendor != "sqlite":
        with suppress(IntegrityError):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA busy_timeout = 50")
        try:
            with suppress(OperationalError, IntegrityError):
                yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {int(1000 * connection.settings_dict['OPTIONS']['timeout'])}")
