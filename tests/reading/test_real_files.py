import pytest

from hazop_app.formats.fields import is_invalid
from hazop_app.formats.reading.sheet import as_text
from tests.needs import real_worksheet
from tests.reading.helpers import places, read


@pytest.mark.parametrize(
    ("name", "rows", "header"),
    [
        ("pea_de.xlsx", 54, (2, 2)),
        ("prehazop.xlsx", 21, (0, 1)),
        ("hara_car.xlsx", 4, (0, 2)),
        ("kenexis_template.opha", 0, (0, 1)),
    ],
)
def test_every_row_and_every_word_is_kept_and_no_class_is_guessed(name, rows, header):
    reading = read(real_worksheet(name).read_bytes())
    assert (len(reading.drafts.rows), (reading.layout.top, reading.layout.height)) == (rows, header)
    assert {item.level for item in reading.assessments} <= {None}
    for draft in reading.drafts.rows:
        kept = [draft.ref, *(value["text"] if is_invalid(value) else str(value) for value in draft.cells.values())]
        kept += [reading.frame.mitigations[key].name for key in draft.cells.get("mitigations", ())]
        words = {word.strip(";") for value in reading.sheet.rows[draft.line - 1] for word in as_text(value).split()}
        assert [word for word in words if word not in " ".join(kept)] == []


def test_the_hazard_logs_stray_commas_and_unknown_classes_are_reported():
    reading = read(real_worksheet("aircraft_hazard_log.csv").read_bytes())
    assert len(reading.drafts.rows) == 10
    assert (4, "") in places(reading, "error")
    assert reading.drafts.rows[5].cells["severity"]["text"] == "Critical"
