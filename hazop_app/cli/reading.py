"""Reading the worksheet file that a command is given."""

import io
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

from hazop_app.cli.errors import CommandError
from hazop_app.formats.reading.choices import Choices
from hazop_app.formats.reading.kinds import is_xlsx, open_file
from hazop_app.formats.reading.sheet import MOST_BYTES, UnreadableError

if TYPE_CHECKING:
    from hazop_app.formats.reading.files import Reading

Pairs = list[tuple[str, str]]


def content_of(file: str) -> bytes:
    """One byte past the limit at most, which is enough to refuse it."""
    try:
        with Path(file).open("rb") as opened:
            return opened.read(MOST_BYTES + 1)
    except OSError as error:
        raise CommandError(f"{file}: {error.strerror}.") from None


def read(
    file: str,
    sheet: str,
    encoding: str,
    header_row: int | None,
    header_rows: int,
    column: Pairs,
    severity: Pairs,
    likelihood_class: Pairs,
) -> "Reading":
    choices = Choices(
        sheet=sheet,
        encoding=encoding,
        header_row=header_row,
        header_rows=header_rows,
        columns={letter.upper(): field for letter, field in column},
        codes={"severity": dict(severity), "likelihood_class": dict(likelihood_class)},
    )
    content = content_of(file)
    try:
        with ThreadPoolExecutor(1) as pool:
            # Another process reads a workbook, which takes about as long as these imports.
            opening = pool.submit(open_file, content) if is_xlsx(content) else None
            from hazop_app.formats.reading.files import read_opened
            from hazop_app.formats.reading.frames import Destination

        reading = read_opened(opening.result() if opening else open_file(content, encoding), Destination(), choices)
        reading.require_complete()
    except UnreadableError as error:
        raise CommandError(printable(f"{file}: {error}")) from None
    return reading


def report_problems(reading: "Reading") -> None:
    sys.stdout.flush()
    for problem in reading.problems:
        print(printable(": ".join(filter(None, [problem.kind, problem.place, problem.message]))), file=sys.stderr)


def printable(text: str) -> str:
    """A file's control characters must not reach the terminal."""
    return " ".join(re.sub("[\x00-\x1f\x7f-\x9f]", " ", text).split())


def use_utf8(newline: str | None = None) -> None:
    """A Windows pipe would otherwise take the local code page."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline=newline)
