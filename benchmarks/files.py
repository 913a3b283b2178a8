"""How long imports, reports and refusals take through the API, and how much memory a report needs. Linux only."""

import csv
import io
import json
import threading
import time
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import xlsxwriter

from benchmarks.harness import Site, made_up_rows, serving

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


def seconds_until(site: Site, state: str, start_job: Callable[[], Any]) -> float:
    start, job = time.perf_counter(), start_job()
    while job["state"] in ("queued", "running"):
        time.sleep(0.1)
        job = site.call("GET", f"jobs/{job['id']}/")
    if job["state"] != state:
        raise RuntimeError(f"The job ended as {job['state']}: {job['error']}")
    return time.perf_counter() - start


def timed_import(site: Site, content: bytes, state: str) -> float:
    path = f"/api/v1/projects/{site.call('POST', 'projects/', {'name': 'Imported'})['id']}/imports/"
    headers = {"Content-Type": "multipart/form-data; boundary=x"}
    return seconds_until(site, state, lambda: json.loads(site.send("POST", path, _FORM % content, headers)))


def resident_mib(process: int) -> float:
    """Of a process and all its descendants."""
    with suppress(OSError):  # it has just ended
        own = int(Path(f"/proc/{process}/statm").read_text().split()[1]) / 256
        lists = [path.read_text() for path in Path(f"/proc/{process}/task").glob("*/children")]
        return own + sum(resident_mib(int(child)) for child in " ".join(lists).split())
    return 0


def timed_export(site: Site, path: str, kind: str) -> tuple[float, float]:
    """Seconds, and the peak memory of the whole server, its worker and typst."""
    samples, has_ended = [0.0], threading.Event()

    def sample() -> None:
        while not has_ended.wait(0.2):
            samples.append(resident_mib(site.process))

    threading.Thread(target=sample, daemon=True).start()
    seconds = seconds_until(site, "done", lambda: site.call("POST", f"{path}exports/", {"format": kind}))
    has_ended.set()
    return seconds, max(samples)


def main() -> None:
    lines, too_long = table(10_000), [["Deviation", "Cause"], *[["Late", "Busy"]] * 100_200]
    with serving() as site:
        timed_import(site, as_csv(table(10)), "done")  # the worker has then started
        for name, content, state in [
            ("Import 10,000 rows, CSV", as_csv(lines), "done"),
            ("Import 10,000 rows, XLSX", as_workbook(lines), "done"),
            ("Refuse 100,200 rows, CSV", as_csv(too_long), "failed"),
            ("Refuse 100,200 rows, XLSX", as_workbook(too_long), "failed"),
            ("Refuse a file that unpacks to 501 MB", swelling_zip(), "failed"),
        ]:
            print(f"{name:40}{timed_import(site, content, state):6.1f} s", flush=True)
    with serving() as site:
        paths = [site.study(size)[0] for size in (1000, 10_000)]
        print(f"\n{'':8}{'1,000 rows':>20}{'10,000 rows':>20}   time ratio")
        for kind in ("pdf", "docx", "xlsx"):
            small, large = (timed_export(site, path, kind) for path in paths)
            measured = "".join(f"{seconds:8.1f} s{mib:6.0f} MiB" for seconds, mib in (small, large))
            print(f"{kind:8}{measured}{large[0] / small[0]:8.1f}", flush=True)


if __name__ == "__main__":
    main()
