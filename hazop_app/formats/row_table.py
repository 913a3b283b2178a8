"""A study's rows as a table under our own headings: the form that CSV and the workbook share."""

from typing import Any

from hazop_app.formats.fields import EXTRA, FIELDS, Cells, is_invalid
from hazop_app.formats.named_rows import INVALID_MARK, StepName
from hazop_app.formats.reading.headings import LABELS
from hazop_app.formats.reading.sheet import Value
from hazop_app.formats.wording import cell_text, level_label
from risk_engine import Assessment

INPUTS = ["ref", "procedure", *FIELDS]


def heading(name: str) -> str:
    return LABELS.get(name) or name.removeprefix(EXTRA)


def input_values(ref: str, cells: Cells, names: dict[str, dict[Any, str]]) -> dict[str, Value]:
    values: dict[str, Value] = {"ref": ref, "procedure": ""}
    for name, value in cells.items():
        if is_invalid(value):
            values[name] = INVALID_MARK + value["text"]
        elif isinstance(value, StepName):
            values["procedure"], values["step"] = value
        else:
            values[name] = (
                value if isinstance(value, str | float) and name not in names else cell_text(name, value, names)
            )
    return values


def result_value(assessment: Assessment, claim: str, names: dict[str, dict[Any, str]]) -> Value:
    value = getattr(assessment, claim.removeprefix("result."))
    if claim.endswith("level"):
        return level_label(value)
    return value if isinstance(value, float) else names["likelihood_class"].get(value, "")
