"""How soon a worksheet shows its first rows, an edit its new risk, and a changed HEP every number."""

import random
import shutil

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import SIZES, Site, milliseconds, percentile, print_table, serving

# From the start of navigation to the frame after the first risk is in the page.
_FIRST_ROWS = """window.firstRows = new Promise((resolve) => new MutationObserver(() => {
  if (document.querySelector('.ag-cell.risk')) requestAnimationFrame(() => resolve(performance.now()));
}).observe(document, {childList: true, subtree: true}));"""
# From Enter to the frame after the row's risk has changed.
_NEW_RISK = """(row) => { const risk = () => document.querySelector(`[row-index="${row}"] .risk`)?.textContent;
  const old = risk();
  window.newRisk = new Promise((resolve, reject) => addEventListener('keydown', (event) => {
    setTimeout(() => reject(new Error('The risk did not change.')), 10000);
    const done = () => resolve(performance.now() - event.timeStamp);
    const check = () => (risk() && risk() !== old ? done() : requestAnimationFrame(check));
    check();
  }, {once: true})); }"""
# The time between frames while the sheet scrolls at 2,400 pixels a second.
_SCROLLING = """async () => { const gaps = [];
  let sheet = document.querySelector('.ag-cell.risk');
  const scrolls = () => /auto|scroll/.test(getComputedStyle(sheet).overflowY) && sheet.scrollHeight > 2000;
  while (!scrolls()) sheet = sheet.parentElement;
  sheet.scrollTop = 0;
  for (let frame = 0, last = await new Promise(requestAnimationFrame); frame < 120; frame += 1) {
    sheet.scrollTop += 40;
    const now = await new Promise(requestAnimationFrame);
    gaps.push(now - last);
    last = now;
  }
  return gaps; }"""


def api_edits(site: Site, path: str, ids: list[int]) -> list[float]:
    chance, times = random.Random(2), []
    for _ in range(200):
        edit = {"update": [{"id": chance.choice(ids), "precondition_rate": chance.random()}]}
        times.append(milliseconds(site.call, "POST", f"{path}deviations/batch/", edit))
    return times


def first_rows(page: Page, url: str) -> list[float]:
    times = []
    for _ in range(5):
        page.goto(url)
        times.append(page.evaluate("firstRows"))
        page.locator("#row-count", has_not_text="Loading").wait_for()
    return times


def typed_edits(page: Page) -> list[float]:
    for key in ["Alt+2", *["ArrowRight"] * 5]:
        page.keyboard.press(key)
    times = []
    for row in range(60):
        page.keyboard.type(f"0.{row + 137}", delay=60)
        page.evaluate(_NEW_RISK, row)
        page.keyboard.press("Enter")
        times.append(page.evaluate("newRisk"))
    return times


def hep_changes(site: Site, path: str, ids: list[int]) -> list[float]:
    def change(value: float) -> None:
        site.call("PATCH", f"{path}heps/omission/", {"value": value})
        site.call("GET", f"{path}summary/")

    site.call("POST", f"{path}deviations/batch/", {"update": [{"id": pk, "hep": "omission"} for pk in ids]})
    return [milliseconds(change, number / 1000) for number in range(2, 9)]


def run(postgres: str) -> None:
    results: dict[str, list[float]] = {}
    with serving(postgres) as site, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.add_init_script(_FIRST_ROWS)
        site.log_in()
        page.context.add_cookies(
            [{"name": name, "value": value, "url": site.url} for name, value in site.cookies.items()]
        )
        for size in SIZES:
            path, ids = site.study(size)
            edits = api_edits(site, path, ids)
            measured = {
                "Edit by API, with its risk and the total: median": percentile(edits, 0.5),
                "The same: 95th percentile": percentile(edits, 0.95),
                "First rows on screen: median": percentile(first_rows(page, f"{site.url}/{path}"), 0.5),
                "From Enter to the new risk on screen: 95th percentile": percentile(typed_edits(page), 0.95),
                "Between frames while scrolling: 95th percentile": percentile(page.evaluate(_SCROLLING), 0.95),
            }
            page.goto("about:blank")
            measured["Change a HEP that every row uses, and get the total: median"] = percentile(
                hep_changes(site, path, ids), 0.5
            )
            for name, value in measured.items():
                results.setdefault(name, []).append(value)
    lines = [
        [name, *(f"{time:.1f}" if time < 20 else f"{time:.0f}" for time in times), f"{times[-1] / times[0]:.1f}"]
        for name, times in results.items()
    ]
    print_table(["Work, ms", *(f"{size:,} rows" for size in SIZES), "10,000 over 100"], lines)
