"""The worksheet as CSV, in a form that is read back with the same rows and numbers."""

import csv
import io
import re
from collections.abc import Iterator

from hazop_app.formats.cells import Vocabulary
from hazop_app.formats.fields import EXTRA, FIELDS, is_invalid
from hazop_app.formats.named_rows import StepName, mitigation_text
from hazop_app.formats.reading.headings import CLAIMS
from hazop_app.formats.study import NamedRow, Study
from hazop_app.formats.wording import cell_text, level_label
from risk_engine.numbers import exact

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def write_csv(study: Study) -> str:
    names = Vocabulary(study.library, study.criteria).names
    names["mitigations"] = {key: mitigation_text(mitigation) for key, mitigation in study.mitigations.items()}
    own = [name.removeprefix(EXTRA) for name in study.own_columns]
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(
        map(_as_text, ["Ref", "Procedure", *(field.label for field in FIELDS.values()), *CLAIMS.values(), *own])
    )
    writer.writerows(map(_as_text, _line(study, row, names)) for row in study.rows)
    return output.getvalue()


def _line(study: Study, row: NamedRow, names: dict[str, dict[str, str]]) -> Iterator[str]:
    step = row.cells["step"]
    yield row.ref
    yield from StepName("", step["text"]) if is_invalid(step) else step or ("", "")
    yield from (cell_text(name, row.cells[name], names) for name in FIELDS if name != "step")
    for claim in CLAIMS:
        value = getattr(row.assessment, claim.removeprefix("result."))
        if claim.endswith("level"):
            yield level_label(value)
        else:
            yield exact(value) if isinstance(value, float) else names["likelihood_class"].get(value, "")
    yield from (row.cells.get(name, "") for name in study.own_columns)


def _as_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text
