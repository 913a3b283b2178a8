"""`hazop assess` beside LibreOffice Calc loading, recalculating and saving the same workbook as CSV."""

import io
import re
import subprocess
import tempfile
import zipfile
from functools import partial
from pathlib import Path

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from benchmarks.files import as_csv, table
from benchmarks.harness import HAZOP, milliseconds, print_table

ROWS, RUNS = 10_000, 3


def by_hand(lines: list[list[object]]) -> bytes:
    """As a team would make it: typed numbers, and three short formulas a row."""
    output, texts = io.BytesIO(), [line[:7] for line in lines]
    with xlsxwriter.Workbook(output) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(
            0,
            0,
            [
                *texts[0],
                "Probability",
                "PSF value",
                "Precondition rate",
                "Severity ratio",
                "Adjusted probability",
                "Risk",
                "Level",
            ],
        )
        for index, line in enumerate(texts[1:], 1):
            n, c, rate, ratio, adjusted, risk = (f"{xl_col_to_name(column)}{index + 1}" for column in range(7, 13))
            formulas = [
                f"={n}*{c}/({n}*({c}-1)+1)",
                f"={adjusted}*{rate}*{ratio}",
                f'=IF({risk}>=1.09E-7,"Unacceptable",IF({risk}>1.5E-12,"Acceptable with mitigation","Acceptable"))',
            ]
            sheet.write_row(
                index,
                0,
                [*line, (index % 97 + 1) / 1e4, index % 5 + 1, lines[index][9], 10.0 ** -(index % 8), *formulas],
            )
    return output.getvalue()


def without_saved_values(content: bytes) -> bytes:
    """LibreOffice would otherwise show them and calculate nothing."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", source.read(name)))
    return output.getvalue()


def seconds(*command: object) -> float:
    """The best of a few."""
    quietly = partial(subprocess.run, check=True, capture_output=True)
    return min(milliseconds(quietly, list(map(str, command))) for _ in range(RUNS)) / 1000


def run() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, lines, results = Path(name), table(ROWS), []
        (folder / "rows.csv").write_bytes(as_csv(lines))
        subprocess.run([HAZOP, "export", folder / "rows.csv", folder / "own.xlsx"], check=True, capture_output=True)
        office = [
            "soffice",
            f"-env:UserInstallation={(folder / 'profile').as_uri()}",
            "--headless",
            "--convert-to",
            "csv",
            "--outdir",
            folder,
        ]
        for label, content in {
            "Our export": (folder / "own.xlsx").read_bytes(),
            "Made by hand": by_hand(lines),
        }.items():
            (file := folder / "book.xlsx").write_bytes(without_saved_values(content))
            theirs, ours = seconds(*office, file), seconds(HAZOP, "assess", file, "--format", "json")
            results.append([label, f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.1f}"])
    print_table([f"Workbook of {ROWS:,} rows", "hazop assess, s", "LibreOffice, s", "Times as fast"], results)
