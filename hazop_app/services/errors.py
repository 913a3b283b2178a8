from typing import Any, Self


class RefusedError(Exception):
    """A change that was not made. Its message is for the user."""


class InvalidError(RefusedError):
    """`errors` holds lists of messages by field, nested by index where the input was a list."""

    def __init__(self, errors: dict[str, Any]) -> None:
        super().__init__(" ".join(_messages(errors)))
        self.errors = errors

    @classmethod
    def of(cls, field: str, message: str) -> Self:
        return cls({field: [message]})


class ForbiddenError(RefusedError):
    pass


class NotFoundError(RefusedError):
    pass


class ConflictError(RefusedError):
    """The project's present state stands in the way. `conflicts` lists cells that changed meanwhile."""

    def __init__(self, message: str, conflicts: list[dict[str, Any]] | None = None) -> None:
        super().__init__(message)
        self.conflicts = conflicts or []


def _messages(errors: dict[str, Any]) -> list[str]:
    return [text for value in errors.values() for text in (_messages(value) if isinstance(value, dict) else value)]
