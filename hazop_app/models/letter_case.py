"""SQLite's LIKE ignores the case of ASCII letters only. This one serves every alphabet, as PostgreSQL's does."""

import re
from functools import lru_cache
from typing import Any

from django.db.backends.signals import connection_created


@lru_cache(maxsize=64)
def _expression(pattern: str, escape: str) -> re.Pattern[str]:
    wildcards = {"%": ".*", "_": "."}
    parts = re.findall(f"{re.escape(escape)}.|.", pattern, re.DOTALL)
    return re.compile("".join(wildcards.get(part) or re.escape(part[-1]) for part in parts), re.DOTALL | re.IGNORECASE)


def _like(pattern: str | None, text: str | None, escape: str) -> bool | None:
    return None if pattern is None or text is None else _expression(pattern, escape).fullmatch(text) is not None


def _install(connection: Any, **_: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function("like", 3, _like, deterministic=True)


def ignore_case_in_every_alphabet() -> None:
    connection_created.connect(_install)
