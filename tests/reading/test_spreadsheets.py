import datetime
import io
import struct
import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.comments import Comment

from hazop_app.formats.reading.sheet import UnreadableError
from tests.figures import near
from tests.office import converted, saved, workbook_of
from tests.reading.helpers import cells, places, read

HEADER = ["Deviation", "Probability", "Precondition rate", "Severity"]


def zipped(parts):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return output.getvalue()


def with_sheet_data(rows):
    source = zipfile.ZipFile(io.BytesIO(workbook_of(HEADER)))
    parts = {name: source.read(name) for name in source.namelist()}
    parts["xl/worksheets/sheet1.xml"] = parts["xl/worksheets/sheet1.xml"].replace(
        b"</sheetData>", rows + b"</sheetData>"
    )
    return zipped(parts)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_saved_values_percentages_merges_and_errors_in_each_format(kind):
    rows = [
        ["Late 遅い\nturn", 0.012, "=1/4", "Minor"],
        [None, "=B2*2", 1, None],
        ["Broken", 0.1, "=1/0", "Minor"],
        ["Date", datetime.date(1983, 1, 1)],
    ]
    workbook = openpyxl.load_workbook(
        io.BytesIO(workbook_of(HEADER, *rows, merges=["A2:A3", "D2:D3"], before=[("Cover", [["x"]])]))
    )
    workbook["Study"]["B2"].number_format = "0.0%"
    reading = read(converted(saved(workbook), "xlsx", kind))
    assert cells(reading, "deviation")[:2] == [["Late 遅い\nturn"]] * 2
    assert [item.risk for item in reading.assessments] == [near(0.003 * 1.1e-6), near(0.024 * 1.1e-6), None, None]
    assert [(item.sheet, item.row, item.column) for item in reading.problems] == [("Study", 4, "C"), ("Study", 5, "B")]


def test_xlsb_with_a_merge_and_an_error():
    """No program here writes XLSB, so this one is put together from the records of [MS-XLSB]."""

    def record(kind, data=b""):
        return b"".join(bytes([n & 0x7F | 0x80, n >> 7] if n > 127 else [n]) for n in (kind, len(data))) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<II", column, 0)
        return (
            record(3, place + b"\x17")
            if value is None
            else record(6, place + text(value))
            if isinstance(value, str)
            else record(5, place + struct.pack("<d", value))
        )

    rows = [HEADER, ["A", 0.1, 0.5, "Minor"], ["B", 0.1, None]]
    data = b"".join(
        record(0, struct.pack("<I", index) + bytes(13)) + b"".join(map(cell, range(4), row))
        for index, row in enumerate(rows)
    )
    sheet = (
        record(129)
        + record(148, struct.pack("<4I", 0, 2, 0, 3))
        + record(145)
        + data
        + record(146)
        + record(176, struct.pack("<4I", 1, 2, 3, 3))
        + record(130)
    )
    book = (
        record(131)
        + record(143)
        + record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Study"))
        + record(144)
        + record(157, bytes(26))
        + record(132)
    )
    schemas = "http://schemas.openxmlformats.org"
    kind = f"{schemas}/officeDocument/2006/relationships/worksheet"
    link = f'<Relationship Id="rId1" Type="{kind}" Target="worksheets/sheet1.bin"/>'
    links = f'<Relationships xmlns="{schemas}/package/2006/relationships">{link}</Relationships>'
    reading = read(
        zipped({"xl/workbook.bin": book, "xl/_rels/workbook.bin.rels": links, "xl/worksheets/sheet1.bin": sheet})
    )
    assert [item.risk for item in reading.assessments] == [near(5.5e-8), None]
    assert (cells(reading, "severity"), reading.drafts.rows[1].cells["precondition_rate"]["text"]) == (
        [["minor"]] * 2,
        "#REF!",
    )


def test_a_formula_that_was_never_calculated_is_neither_blank_nor_zero():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["A", 0.1, "=1/4", "Minor"])
    for content in (output.getvalue(), workbook_of(HEADER, ["A", 0.1, "=1/4", "Minor"])):
        assert (places(read(content), "error"), read(content).assessments[0].level) == ([(2, "C")], None)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: workbook_of(HEADER)[:1500], "damaged"),
        (lambda: zipped({"xl/workbook.xml": "<workbook"}), "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        (
            lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600) + "EncryptedPackage".encode("utf-16-le"),
            "encrypted",
        ),
        (lambda: zipped({"content.xml": "x", "META-INF/manifest.xml": "<manifest:encryption-data/>"}), "encrypted"),
        (lambda: zipped({"word/document.xml": "x", "other": "x"}), "not a spreadsheet"),
        (lambda: b"<html><table>", "web page"),
        (lambda: b"a" * (50 * 2**20 + 1), "50 MB"),
        (lambda: zipped({"xl/workbook.xml": bytes(501 * 2**20)}), "unpacks to more than 500 MB"),
        (lambda: with_sheet_data(b"<row><c><v>1</v></c></row>" * 100_200), "100,000 rows"),
        (lambda: with_sheet_data(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "far apart"),
    ],
    ids=["cut", "xml", "xls", "password", "ods password", "word", "html", "size", "unpacked", "rows", "corner"],
)
def test_a_file_that_cannot_be_read_gets_a_plain_message(make, message):
    with pytest.raises(UnreadableError, match=message):
        read(make())


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_comments_and_hidden_rows_are_warned_of(kind):
    workbook = openpyxl.load_workbook(io.BytesIO(workbook_of(HEADER, ["A", 0.1], [], ["B", 0.1], ["C", 0.1])))
    workbook["Study"]["B2"].comment = Comment("Only by day & in summer", "Chair")
    workbook["Study"].row_dimensions[3].hidden = workbook["Study"].row_dimensions[5].hidden = True
    reading = read(converted(saved(workbook), "xlsx", kind))
    assert (places(reading, "warning"), cells(reading, "probability")) == ([(2, "B"), (5, "")], [[0.1]] * 3)
    assert "“Only by day & in summer”" in reading.problems[0].message
