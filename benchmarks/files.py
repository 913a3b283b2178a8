"""The time and memory of imports, exports, revisions and refusals, through the API. Linux only."""

import csv
import io
import json
import threading
import time
import zipfile
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import xlsxwriter

from benchmarks.harness import SIZES, Site, made_up_rows, milliseconds, print_table, serving

_FORM = b'--x\r\nContent-Disposition: form-data; name="file"; filename="rows"\r\n\r\n%s\r\n--x--'


def table(count: int) -> list[list[Any]]:
    rows = [row | {"psfs": "; ".join(row["psfs"])} for row in made_up_rows(count)]
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def as_csv(lines: list[list[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(lines)
    return text.getvalue().encode()


def as_workbook(lines: list[list[Any]]) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as workbook:
        sheet = workbook.add_worksheet()
        for index, line in enumerate(lines):
            sheet.write_row(index, 0, line)
    return output.getvalue()


def swelling_zip() -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(501 * 2**20))
    return output.getvalue()


def upload(site: Site, content: bytes, state: str = "done") -> None:
    path = f"/api/v1/projects/{site.call('POST', 'projects/', {'name': 'Imported'})['id']}/imports/"
    headers = {"Content-Type": "multipart/form-data; boundary=x"}
    site.wait(json.loads(site.send("POST", path, _FORM % content, headers)), state)


def resident_mib(process: int) -> float:
    """Of a process and all its descendants."""
    with suppress(OSError):  # it has just ended
        own = int(Path(f"/proc/{process}/statm").read_text().split()[1]) / 256
        lists = [path.read_text() for path in Path(f"/proc/{process}/task").glob("*/children")]
        return own + sum(resident_mib(int(child)) for child in " ".join(lists).split())
    return 0


def measured(site: Site, work: Callable[..., object], *arguments: Any) -> tuple[float, float]:
    """Seconds, and the peak memory of the server with its worker and their children."""
    samples, has_ended = [resident_mib(site.process)], threading.Event()

    def sample() -> None:
        while not has_ended.wait(0.1):
            samples.append(resident_mib(site.process))

    threading.Thread(target=sample, daemon=True).start()
    seconds = milliseconds(work, *arguments) / 1000
    has_ended.set()
    time.sleep(seconds / 3)  # the worker frees a job's memory after its end, and the next work must not count it
    return seconds, max(samples)


def of_size(site: Site, size: int) -> dict[str, tuple[float, float]]:
    path, lines = site.study(size)[0], table(size)
    results = {
        "Import CSV": measured(site, upload, site, as_csv(lines)),
        "Import XLSX": measured(site, upload, site, as_workbook(lines)),
        "Revision": measured(site, site.call, "POST", f"{path}revisions/", {"name": "First"}),
    }
    site.call("PATCH", f"{path}severities/major/", {"ratio": 5e-5})
    revision = site.call("GET", f"{path}revisions/")["results"][0]["id"]
    results["Comparison"] = measured(site, site.call, "GET", f"{path}revisions/{revision}/compare/")
    return results | {
        f"Export {kind}": measured(site, site.export, path, kind) for kind in ("csv", "archive", "xlsx", "docx", "pdf")
    }


def run(postgres: str) -> None:
    with serving(postgres) as site:
        of_size(site, 10)  # so that no size pays for starting up
        found = [of_size(site, size) for size in SIZES]
        too_long = [["Deviation", "Cause"], *[["Late", "Busy"]] * 100_200]
        refused = {
            "100,200 rows, CSV": as_csv(too_long),
            "100,200 rows, XLSX": as_workbook(too_long),
            "501 MB unpacked": swelling_zip(),
        }
        refusals = [
            [name, f"{milliseconds(upload, site, content, 'failed') / 1000:.1f}"] for name, content in refused.items()
        ]
    lines = []
    for name in found[0]:
        sizes = [results[name] for results in found]
        ratios = [max(larger[part] / smaller[part] for smaller, larger in pairwise(sizes)) for part in (0, 1)]
        lines.append(
            [name, *(f"{seconds:.2f} s, {mib:.0f} MiB" for seconds, mib in sizes), "{:.1f}, {:.1f}".format(*ratios)]
        )
    print_table(["Work", *(f"{size:,} rows" for size in SIZES), "Worst ratios for 10 times the rows"], lines)
    print_table(["Refusing", "s"], refusals)
