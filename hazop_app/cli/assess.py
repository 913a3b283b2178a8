import io
import json
import re
import sys
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any

import risk_engine
from hazop_app.cli.errors import CommandError
from hazop_app.formats.csv_writer import write_csv
from hazop_app.formats.fields import blank_cells, is_invalid
from hazop_app.formats.reading.choices import Choices
from hazop_app.formats.reading.files import Destination, Reading, check_size, read_worksheet
from hazop_app.formats.reading.sheet import MOST_BYTES, UnreadableError
from hazop_app.formats.row_json import row_json
from hazop_app.formats.study import NamedRow, Study
from hazop_app.formats.wording import level_label, risk_text, total_sentence
from risk_engine.numbers import rounded, scientific


def run(file: str, sheet: str, output: str, encoding: str) -> None:
    try:
        path = Path(file)
        check_size(path.stat().st_size)
        with path.open("rb") as opened:
            content = opened.read(MOST_BYTES + 1)
        reading = read_worksheet(content, Destination(), Choices(sheet=sheet, encoding=encoding))
        reading.require_headings()
    except OSError as error:
        raise CommandError(f"{file}: {error.strerror}.") from None
    except UnreadableError as error:
        raise CommandError(f"{file}: {error}") from None
    study = _study(reading)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a Windows pipe would otherwise take the local code page
        sys.stdout.reconfigure(encoding="utf-8", newline="" if output == "csv" else None)
    if output == "json":
        print(json.dumps(_as_json(study, reading), ensure_ascii=False))
        return
    print(write_csv(study) if output == "csv" else _as_table(study), end="")
    sys.stdout.flush()
    for problem in reading.problems:
        print(_printable(": ".join(filter(None, [problem.kind, problem.place, problem.message]))), file=sys.stderr)


def _study(reading: Reading) -> Study:
    drafts = reading.drafts.rows
    taken = {draft.ref for draft in drafts}
    highest = max((int(ref) for ref in taken if re.fullmatch("[0-9]{1,9}", ref)), default=0)
    fresh = (str(number) for number in count(highest + 1) if str(number) not in taken)
    rows = [
        NamedRow(draft.ref or next(fresh), blank_cells() | draft.cells, assessment)
        for draft, assessment in zip(drafts, reading.assessments, strict=True)
    ]
    return Study(rows=rows, library=reading.library, criteria=reading.criteria, mitigations=reading.drafts.mitigations)


def _as_json(study: Study, reading: Reading) -> dict[str, Any]:
    rows = []
    for row in study.rows:
        # With no project there are no ids, so a step and mitigations go by name.
        cells = row.cells | {"mitigations": [study.mitigations[key].name for key in row.cells["mitigations"]]}
        if cells["step"] and not is_invalid(cells["step"]):
            cells["step"] = str(cells["step"])
        assessment = {name: getattr(row.assessment, name) for name in risk_engine.Assessment.__slots__}
        rows.append(
            row_json(
                {name: value for name, value in cells.items() if value or "." not in name}, assessment, ref=row.ref
            )
        )
    summary = asdict(study.total) | {"exposure_unit": study.criteria.exposure_unit}
    return {"rows": rows, "summary": summary, "problems": [asdict(problem) for problem in reading.problems]}


def _as_table(study: Study) -> str:
    lines = [["Ref", "Probability", "Likelihood", "Risk", "Level", "Deviation"]]
    for ref, cells, result in study.rows:
        deviation = _printable(cells["deviation"] or cells["failure_mode"] or cells["cause"])
        lines.append(
            [
                _printable(ref),
                "–" if result.probability is None else rounded(result.probability),
                "–" if result.likelihood is None else scientific(result.likelihood),
                risk_text(result.risk, study.criteria),
                level_label(result.level),
                deviation if len(deviation) <= 50 else deviation[:49] + "…",
            ]
        )
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    aligned = [
        "  ".join(f"{text:{side}{width}}" for text, side, width in zip(line, "<>>><<", widths, strict=True)).rstrip()
        for line in lines
    ]
    return "\n".join([*aligned, "", total_sentence(study.total, study.criteria), ""])


def _printable(text: str) -> str:
    """A file's control characters must not reach the terminal."""
    return " ".join(re.sub("[\x00-\x1f\x7f-\x9f]", " ", text).split())
