"""How soon a worksheet shows its first rows, and an edit its new risk, at 100 and at 10,000 rows."""

import random
import shutil
import time

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import Site, percentile, serving

SIZES = (100, 10_000)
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


def api_edits(site: Site, path: str, ids: list[int]) -> list[float]:
    chance, times = random.Random(2), []
    for _ in range(200):
        edit = {"update": [{"id": chance.choice(ids), "precondition_rate": chance.random()}]}
        start = time.perf_counter()
        site.call("POST", f"{path}deviations/batch/", edit)
        times.append(1000 * (time.perf_counter() - start))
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


def log_in(page: Page, site: Site) -> None:
    """The studies are then made with this session, so that they are its own."""
    page.goto(site.setup_link)
    for name, text in {"username": "analyst", "password1": "mixed-approach-9", "password2": "mixed-approach-9"}.items():
        page.fill(f"[name={name}]", text)
    page.get_by_role("button", name="Create account").click()
    cookies = {cookie["name"]: cookie["value"] for cookie in page.context.cookies()}
    del site.headers["Authorization"]
    site.headers |= {"Cookie": "; ".join(map("=".join, cookies.items())), "X-CSRFToken": cookies["hazop_csrf"]}


def main() -> None:
    results: dict[str, list[float]] = {}
    with serving() as site, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.add_init_script(_FIRST_ROWS)
        log_in(page, site)
        for size in SIZES:
            path, ids = site.study(size)
            measured = {
                "Edit by API, with risk and total, 95th percentile": percentile(api_edits(site, path, ids), 0.95),
                "First rows on screen, median": percentile(first_rows(page, f"{site.url}/{path}"), 0.5),
                "Enter to new risk on screen, 95th percentile": percentile(typed_edits(page), 0.95),
            }
            page.goto("about:blank")
            for name, value in measured.items():
                results.setdefault(name, []).append(value)
    print(f"{'':52}{SIZES[0]:>8,} rows{SIZES[1]:>8,} rows   ratio")
    for name, (small, large) in results.items():
        print(f"{name:52}{small:>10.0f} ms{large:>10.0f} ms{large / small:>8.1f}")


if __name__ == "__main__":
    main()
