import csv
import io

import pytest

from hazop_app.formats.reading.sheet import UnreadableError
from tests.figures import near
from tests.needs import DATA
from tests.reading.helpers import cells, places, read

PUBLISHED = (DATA / "published-rows.csv").read_text()


def rewritten(separator, change=str):
    output = io.StringIO()
    csv.writer(output, delimiter=separator).writerows([map(change, row) for row in csv.reader(io.StringIO(PUBLISHED))])
    return output.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        PUBLISHED.encode("utf-8-sig"),
        PUBLISHED.encode("utf-16"),
        PUBLISHED.encode("utf-16-be"),
        PUBLISHED.replace("\n", "\r"),
        rewritten("\t"),
        rewritten(";", lambda cell: cell.replace(".", ",") if "E-" in cell else cell),
        "sep=;\n" + rewritten(";"),
        rewritten(",", lambda cell: f"  {cell}\xa0"),
        "Hazard study, draft 3\n\nDate:,2026-01-05\n" + PUBLISHED + "\n\n,,,\n",
    ],
    ids=["mark", "utf-16", "no mark", "old Mac", "tabs", "decimal commas", "hint", "spaces", "titles"],
)
def test_a_file_as_people_save_it_reads_as_the_clean_one(content):
    reading, clean = read(content), read(PUBLISHED)
    assert [(row.ref, row.cells) for row in reading.drafts.rows] == [(row.ref, row.cells) for row in clean.drafts.rows]
    assert reading.problems == []


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp932", "管制官が到着機を見落とす"),
        ("cp932", "管制指示忘却"),
        ("gbk", "管制员遗漏进场航空器"),
        ("big5", "管制員遺漏進場航空器"),
        ("cp949", "관제사가 도착 항공기를 놓침"),
        ("cp1252", "Le contrôleur oublie l’arrivée"),
        ("cp1252", "Überflug zu spät, größer"),
        ("cp1252", "Café"),
        ("cp1250", "Řídící přehlédne přílet"),
        ("cp1250", "Kontroler przeoczył zbliżenie"),
        ("cp1251", "Диспетчер не заметил самолёт"),
        ("cp1253", "Ο ελεγκτής δεν βλέπει το αεροσκάφος"),
    ],
)
def test_a_legacy_encoding_is_found_and_reported(encoding, text):
    reading = read(f'Ref,Deviation\n1,"{text}"\n'.encode(encoding))
    assert cells(reading, "deviation") == [[text]]
    assert "does not say its encoding" in reading.problems[0].message


def test_the_files_risk_is_recomputed_and_a_difference_beyond_its_rounding_reported():
    reading = read(PUBLISHED.replace("1.1E-08", "1.2E-08"))
    assert reading.assessments[0].risk == near(1.07573e-08, 5)
    [problem] = reading.problems
    assert (problem.row, problem.column, problem.ref) == (2, "S", "2")
    assert "1.2E-08" in problem.message and "1.08e-8" in problem.message
    assert cells(reading, "extra.Risk in file") == [["1.2E-08"], [None]]


def test_a_files_level_that_differs_is_reported():
    assert places(read("Deviation,Probability,Severity,Level\nA,0.1,Major,Acceptable\n"), "warning") == [(2, "D")]


def test_a_bad_value_is_kept_as_typed_and_its_row_is_unassessed():
    reading = read("Deviation,Probability,Precondition rate,Severity\nA,0.1,often,Minor\nB,0.1,1,Critical\n")
    assert places(reading, "error") == [(2, "C"), (3, "D")]
    assert reading.drafts.rows[0].cells["precondition_rate"]["text"] == "often"
    assert [item.level for item in reading.assessments] == [None, None]


def test_a_stray_separator_never_gives_a_number():
    reading = read("Deviation,Severity,Probability,Comments\nA,Minor,0,5,\nB,Minor,0.5,\n")
    assert places(reading, "error") == [(2, "")]
    assert [item.risk for item in reading.assessments] == [None, near(5.5e-7)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a text file"),
        (b'Ref,Deviation\n1,ok\n2,"never closed\n3,lost\n', "Row 3 opens a quotation mark"),
        (b"Ref,Deviation\n" + b"1,a\n" * 100_200, "100,000 rows"),
        (b"Ref,Deviation\n1," + b"a" * 40_000, "row 2, column B"),
    ],
    ids=["empty", "picture", "quote", "rows", "cell"],
)
def test_what_cannot_be_read_gets_a_plain_message(content, message):
    with pytest.raises(UnreadableError, match=message):
        read(content)


def test_a_stray_byte_in_utf8_is_reported_with_its_line():
    with pytest.raises(UnreadableError, match="ine 3"):
        read("Deviation\n管制官が復唱しない\n".encode() + b"Caf\xe9\n")


def test_a_total_under_any_column_is_left_out():
    assert cells(read("Ref,Deviation,PSF value\n1,Late,3\nTotal,,3\n"), "deviation") == [["Late"]]


@pytest.mark.parametrize(
    ("probability", "rate", "errors"), [("1E-6", "1.500", 1), ("1E-6", "1,500", 1), ("0.1", "1.500", 0)]
)
def test_between_semicolons_a_point_may_group_thousands_unless_the_file_shows_otherwise(probability, rate, errors):
    reading = read(f"Deviation;Severity;Probability;Precondition rate\nLate;Catastrophic;{probability};{rate}\n")
    assert (places(reading, "error"), reading.assessments[0].risk) == (
        [(2, "D")] * errors,
        None if errors else near(0.15),
    )


@pytest.mark.parametrize("separator", ["\t", ",", ";"])
@pytest.mark.parametrize("dittos", [1, 2, 3])
def test_bare_ditto_marks_swallow_no_row(separator, dittos):
    content = (
        'Deviation|Cause|Probability\n"Line up" misheard|Busy|0.01\n' + '"|"|0.02\n' + '"|Noise|"\n' * (dittos - 1)
    )
    assert cells(read(content.replace("|", separator)), "deviation", "cause", "probability") == [
        ['"Line up" misheard', "Busy", 0.01],
        ['"Line up" misheard', "Busy", 0.02],
        *[['"Line up" misheard', "Noise", 0.02]] * (dittos - 1),
    ]


@pytest.mark.parametrize("text", [", and late", "\nLate\n", ","])
def test_a_quoted_cell_may_still_start_with_a_separator_or_a_line_break(text):
    reading = read(f'Ref,Deviation,Cause\n1,"{text}",Busy\n2,Early,Fog\n')
    assert (cells(reading, "deviation", "cause"), reading.problems) == ([[text.strip(), "Busy"], ["Early", "Fog"]], [])


def test_quotation_marks_that_may_have_swallowed_a_row_are_warned_of():
    reading = read('Ref\tDeviation\tCause\n1\tLate\tBusy\n2\t"\tFog\t\t\n3\t"\tNoise\n')
    assert "row 3, column B" in reading.problems[0].message


def test_a_class_that_contradicts_the_rows_probability_is_reported():
    reading = read("Deviation,Probability,Likelihood\nA,1e-8,Frequent\nB,1e-8,Extremely remote\nC,,Frequent\n")
    assert (places(reading, "warning"), "Extremely remote" in reading.problems[0].message) == ([(2, "C")], True)
