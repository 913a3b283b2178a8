"""25 editors on one study of 10,000 rows, each with one edit a second, while its PDF is made."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.harness import Site, milliseconds, percentile, print_table, serving

EDITORS, SECONDS, ROWS = 25, 20, 10_000
POLL_SECONDS = 1.4  # as the worksheet does while there is news


def edit(site: Site, path: str, ids: list[int], start: float) -> tuple[list[float], dict[int, float]]:
    """The time from when each edit was due, so that a queue counts; and each row's last value."""
    chance, times, written = random.Random(ids[0]), [], {}
    for second in range(SECONDS):
        time.sleep(max(start + second - time.perf_counter(), 0))
        row = chance.choice(ids)
        written[row] = chance.random()
        site.call("POST", f"{path}deviations/batch/", {"update": [{"id": row, "precondition_rate": written[row]}]})
        times.append(1000 * (time.perf_counter() - start - second))
    return times, written


def follow(site: Site, path: str, start: float) -> list[float]:
    seen, times = site.call("GET", path)["last_change"], []

    def poll() -> None:
        nonlocal seen
        seen = json.loads(site.send("GET", f"/{path}news/?since={seen}"))["change"]

    time.sleep(max(start - time.perf_counter(), 0))
    while time.perf_counter() < start + SECONDS:
        times.append(milliseconds(poll))
        time.sleep(POLL_SECONDS)
    return times


def one_round(site: Site, path: str, ids: list[int], *, is_watched: bool) -> list[str]:
    first, start = site.call("GET", path)["last_change"], time.perf_counter() + 1
    job = site.call("POST", f"{path}exports/", {"format": "pdf"})
    with ThreadPoolExecutor(2 * EDITORS) as pool:
        editors = [
            pool.submit(edit, site, path, ids[place::EDITORS], start + place / EDITORS) for place in range(EDITORS)
        ]
        watchers = [
            pool.submit(follow, site, path, start + POLL_SECONDS * place / EDITORS)
            for place in range(EDITORS * is_watched)
        ]
    for watcher in watchers:
        watcher.result()
    if site.call("GET", f"jobs/{job['id']}/")["state"] != "running":
        print("The report ended before the edits did.")
    site.wait(job)
    times = [value for editor in editors for value in editor.result()[0]]
    stored = {
        row["id"]: row["precondition_rate"] for row in site.call("GET", f"{path}deviations/?limit={ROWS}")["results"]
    }
    lost = sum(stored[row] != value for editor in editors for row, value in editor.result()[1].items())
    logged = site.call("GET", path)["last_change"] - first
    return [f"{percentile(times, 0.5):.0f}", f"{percentile(times, 0.95):.0f}", f"{logged} of {len(times)}", str(lost)]


def run(postgres: str) -> None:
    with serving(postgres, workers=2) as site:
        site.log_in()
        path, ids = site.study(ROWS)
        lines = [["Edits alone", *one_round(site, path, ids, is_watched=False)]]
        ids = ids[::-1]  # other rows and values
        lines.append(["With each editor's page asking for news", *one_round(site, path, ids, is_watched=True)])
    print_table([f"{EDITORS} editors", "Median, ms", "95th percentile, ms", "Logged", "Lost"], lines)
