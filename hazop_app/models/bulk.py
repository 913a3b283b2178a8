"""Reading and writing many rows with one statement. The ORM spends most of its time building objects and SQL."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from django.db import connection, models

_MOST_PARAMETERS = 20_000  # SQLite allows 32,766


def insert(
    model: type[models.Model], columns: Sequence[str], rows: Sequence[Sequence[Any]], *, replace: bool = False
) -> None:
    """Values must be ready for the database (JSON as text). With `replace`, a row overwrites that of its key."""
    if not rows:
        return
    quote = connection.ops.quote_name
    sql = (
        f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) "
        f"VALUES ({', '.join(['%s'] * len(columns))})"
    )
    if replace:
        key, *others = map(quote, columns)
        sql += f" ON CONFLICT ({key}) DO UPDATE SET {', '.join(f'{name} = excluded.{name}' for name in others)}"
    with connection.cursor() as cursor:
        cursor.executemany(sql, rows)


def select(
    model: type[models.Model], columns: Sequence[str], key: str, values: Collection[int], order: str = ""
) -> Iterator[tuple[Any, ...]]:
    """The rows whose `key` is one of `values`, as the driver gives them: JSON as text, and a flag maybe as 0 or 1."""
    quote = connection.ops.quote_name
    start = f"SELECT {', '.join(map(quote, columns))} FROM {quote(model._meta.db_table)} WHERE {quote(key)} IN"
    with connection.cursor() as cursor:
        for part in in_parts(values):
            cursor.execute(f"{start} ({', '.join(['%s'] * len(part))}) ORDER BY {quote(order or key)}", part)
            yield from cursor.fetchall()


def in_parts(values: Collection[Any]) -> Iterator[list[Any]]:
    """Lists short enough for an IN clause."""
    listed = list(values)
    for start in range(0, len(listed), _MOST_PARAMETERS):
        yield listed[start : start + _MOST_PARAMETERS]
