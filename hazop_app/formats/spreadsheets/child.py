"""The child process: a file on standard input; its sheets, or a message, pickled on standard output."""

import datetime
import gc
import io
import pickle
import sys
from importlib import import_module
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from hazop_app.formats.reading.sheet import (
    DAMAGED,
    ENCRYPTED,
    FAR_APART,
    MOST_CELLS,
    MOST_COLUMNS,
    SPACE,
    Merge,
    Percentage,
    Sheet,
    UnreadableError,
    Value,
    too_many_columns,
)
from hazop_app.formats.spreadsheets.marks import NOT_CALCULATED, Marks

_MOST_MEMORY = 4 * 2**30
_MOST_SHEETS = 200


def _marks(content: bytes, kind: str) -> dict[str, Marks]:
    reader = import_module(f"hazop_app.formats.spreadsheets.{kind}")
    return reader.find_marks(content if kind == "xls" else ZipFile(io.BytesIO(content)))


def _read(content: bytes, kind: str) -> list[Sheet]:
    # An ODS file is parsed whole when it is opened, so the rows are counted, and too many refused, before that.
    book = CalamineWorkbook.from_filelike(io.BytesIO(content)) if kind == "xls" else None
    marks = _marks(content, kind)
    book = book or CalamineWorkbook.from_filelike(io.BytesIO(content))
    listed = [item for item in book.sheets_metadata if item.typ == SheetTypeEnum.WorkSheet]
    if len(listed) > _MOST_SHEETS:
        raise UnreadableError(f"The file has more than {_MOST_SHEETS} sheets, which is the limit.")
    sheets, cells = [], 0
    for item in listed:
        source, found = book.get_sheet_by_name(item.name), marks.get(item.name, Marks(percentages=None))
        last_row, last_column = source.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        if last_column >= MOST_COLUMNS:
            raise too_many_columns()
        if cells > MOST_CELLS:
            raise UnreadableError(f"The sheets span more than {MOST_CELLS:,} cells, which is the limit.")
        rows = [
            [
                value.strip(SPACE) if type(value) is str else value if type(value) is float else _plain(value)
                for value in row
            ]
            for row in source.to_python(skip_empty_area=False)
        ]
        merges = found.merges or [Merge(*start, *end) for start, end in source.merged_cell_ranges or ()]
        sheet = Sheet(item.name, rows, [merge for merge in merges if merge.right < MOST_COLUMNS])
        sheet.is_hidden = item.visible != SheetVisibleEnum.Visible
        sheet.hidden_rows, sheet.comments = found.hidden_rows, found.comments
        _put_percentages(sheet, found)
        _put_errors(sheet, found)
        sheets.append(sheet)
    return sheets


def _put_percentages(sheet: Sheet, marks: Marks) -> None:
    sheet.hides_percentages = marks.percentages is None
    for row, column in marks.percentages or ():
        cells = sheet.rows[row] if row < len(sheet.rows) else []
        if column < len(cells) and isinstance(value := cells[column], float):
            cells[column] = Percentage(value)


def _put_errors(sheet: Sheet, marks: Marks) -> None:
    for (row, column), text in marks.errors.items():
        if column >= MOST_COLUMNS:
            raise too_many_columns()
        if row >= len(sheet.rows) or column >= len(sheet.rows[row]):
            sheet.rows += [[] for _ in range(row + 1 - len(sheet.rows))]
            sheet.rows[row] += [""] * (column + 1 - len(sheet.rows[row]))
        sheet.rows[row][column] = text
    sheet.has_unsaved_formulas = NOT_CALCULATED in marks.errors.values()


def _plain(value: object) -> Value:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    return str(value).removesuffix(" 00:00:00") if isinstance(value, datetime.datetime) else str(value)


def main() -> None:
    if sys.platform == "linux":
        import resource

        allowed = resource.getrlimit(resource.RLIMIT_AS)[1]
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY if allowed < 0 else min(allowed, _MOST_MEMORY), allowed))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    gc.disable()
    answer: list[Sheet] | str
    try:
        answer = _read(sys.stdin.buffer.read(), sys.argv[1])
    except UnreadableError as error:
        answer = str(error)
    except PasswordError:
        answer = ENCRYPTED
    except Exception as error:  # each reader fails in ways of its own on a damaged file
        answer = FAR_APART if "limit exceeded" in str(error) else DAMAGED
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
