from dataclasses import asdict
from typing import Any

from pydantic_core import to_json

from hazop_app.cli.reading import printable, report_problems, use_utf8
from hazop_app.formats.csv_writer import write_csv
from hazop_app.formats.reading.files import Reading
from hazop_app.formats.row_json import named_row_json
from hazop_app.formats.study import Study
from hazop_app.formats.wording import level_label, risk_text, total_sentence
from risk_engine.numbers import rounded, scientific


def print_assessment(reading: Reading, name: str, output: str) -> None:
    study = reading.as_study(name)
    use_utf8(newline="" if output == "csv" else None)
    if output == "json":
        print(to_json(_as_json(study, reading)).decode())  # four times as quick as json.dumps
    else:
        print(write_csv(study) if output == "csv" else _as_table(study), end="")
        report_problems(reading)


def _as_json(study: Study, reading: Reading) -> dict[str, Any]:
    rows = [named_row_json(study.frame, row) for row in study.rows]
    summary = asdict(study.total) | {"exposure_unit": study.frame.criteria.exposure_unit}
    return {"rows": rows, "summary": summary, "problems": [asdict(problem) for problem in reading.problems]}


def _as_table(study: Study) -> str:
    lines = [["Ref", "Probability", "Likelihood", "Risk", "Level", "Deviation"]]
    for ref, cells, result in study.rows:
        deviation = printable(cells["deviation"] or cells["failure_mode"] or cells["cause"])
        lines.append(
            [
                printable(ref),
                "–" if result.probability is None else rounded(result.probability),
                "–" if result.likelihood is None else scientific(result.likelihood),
                risk_text(result.risk, study.frame.criteria),
                level_label(result.level),
                deviation if len(deviation) <= 50 else deviation[:49] + "…",
            ]
        )
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    aligned = [
        "  ".join(f"{text:{side}{width}}" for text, side, width in zip(line, "<>>><<", widths, strict=True)).rstrip()
        for line in lines
    ]
    return "\n".join([*aligned, "", total_sentence(study.total, study.frame.criteria), ""])
