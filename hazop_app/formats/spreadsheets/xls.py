import io

import xlrd

from hazop_app.formats.spreadsheets.marks import ERROR_TEXTS, Marks


def find_marks(content: bytes) -> dict[str, Marks]:
    book = xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), ragged_rows=True, ignore_workbook_corruption=True
    )
    return {
        sheet.name: Marks(
            {
                (row, column): ERROR_TEXTS.get(sheet.cell_value(row, column), "#N/A")
                for row in range(sheet.nrows)
                for column, kind in enumerate(sheet.row_types(row))
                if kind == xlrd.XL_CELL_ERROR
            }
        )
        for sheet in book.sheets()
    }
