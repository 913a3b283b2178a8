"""The import preview: its inputs as choices, and what the reading would do."""

from collections import Counter
from typing import Any

from django.http import QueryDict

from hazop_app.formats.cells import Vocabulary
from hazop_app.formats.fields import FIELDS, field_named
from hazop_app.formats.reading.choices import Choices
from hazop_app.formats.reading.drafts import CLASS_FIELDS
from hazop_app.formats.reading.encodings import ENCODINGS
from hazop_app.formats.reading.files import Reading
from hazop_app.formats.reading.headings import CLAIMS, LABELS, OWN
from hazop_app.formats.wording import cell_text
from hazop_app.services import imports
from hazop_app.services.catalogue import Catalogue

_ROWS_SHOWN = 10
_MOST_LISTED = 500
_MOST_CODES = 40
_TARGETS = [
    ("", [(OWN, "Keep as a column of its own")]),
    ("Read as", [(target, label) for target, label in LABELS.items() if target not in CLAIMS]),
    ("Only compare with our result", list(CLAIMS.items())),
]


def choices_from(data: QueryDict) -> Choices:
    """A choice of sheet or header starts afresh what depends on it."""
    same_sheet = data.get("sheet", "") == data.get("shown_sheet", "")
    header = [data.get(name, "") for name in ("header_row", "header_rows")]
    same_header = same_sheet and " ".join(header) == data.get("shown_header")
    row, height = (int(text) if same_sheet and text.isdecimal() and len(text) < 8 else None for text in header)
    columns = {
        name.removeprefix("column-"): str(target)
        for name, target in data.items()
        if same_header and name.startswith("column-") and target != data.get(f"found-{name}")
    }
    codes = {
        name: {
            code: key
            for code, key in zip(data.getlist(f"code-{name}"), data.getlist(f"class-{name}"), strict=False)
            if key
        }
        for name in CLASS_FIELDS
    }
    return Choices(
        sheet=data.get("sheet", ""),
        encoding=data.get("encoding", ""),
        header_row=row,
        header_rows=2 if height == 2 else 1,
        columns=columns,
        codes=codes,
        update_by_ref=data.get("existing", "update") == "update",
    )


def preview_context(catalogue: Catalogue, content: bytes, choices: Choices) -> dict[str, Any]:
    reading = imports.read(catalogue, content, choices)
    plan = imports.plan(catalogue, reading, choices)
    names = Vocabulary(reading.library, reading.criteria).names
    names["mitigations"] = {
        key: item.name for key, item in (catalogue.named_mitigations | reading.drafts.mitigations).items()
    }
    differences = [
        (row.ref, field_named(name).label, cell_text(name, present.get(name), names), cell_text(name, value, names))
        for row, cells in plan.changed[:_MOST_LISTED]
        for present in [catalogue.by_name(row.cells)]
        for name, value in cells.items()
    ]
    order = {"error": 0, "warning": 1, "note": 2}
    return {
        "reading": reading,
        "choices": choices,
        "plan": plan,
        "criteria": reading.criteria,
        "encodings": ENCODINGS.items(),
        "targets": _TARGETS,
        "codes": [_codes(reading, choices, name, names[name]) for name in CLASS_FIELDS],
        "rows": list(zip(reading.drafts.rows[:_ROWS_SHOWN], reading.assessments, strict=False)),
        "unassessed": sum(item.level is None for item in reading.assessments),
        "differences": differences,
        "problems": sorted(reading.problems, key=lambda problem: order[problem.kind])[:_MOST_LISTED],
        "problem_counts": Counter(problem.kind for problem in reading.problems),
    }


def _codes(reading: Reading, choices: Choices, name: str, classes: dict[str, str]) -> dict[str, Any]:
    counts, chosen = reading.drafts.codes[name], choices.codes.get(name, {})
    unknown = Vocabulary(reading.library, reading.criteria)
    listed = sorted(code for code, _ in counts.most_common(_MOST_CODES) if not unknown.find(name, code))
    return {
        "field": name,
        "label": FIELDS[name].label,
        "classes": classes.items(),
        "codes": [(code, counts[code], chosen.get(code, "")) for code in listed],
    }
