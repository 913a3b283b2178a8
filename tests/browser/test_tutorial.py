"""Follows docs/tutorial.md, typing its tables. The figures are worked by hand beside each check."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests import manual
from tests.browser.sheet import Sheet
from tests.office import pdf_pages

PAGE = "docs/tutorial.md"


def photograph(page, name):
    if folder := os.environ.get("TUTORIAL_PICTURES"):
        page.evaluate("scrollTo(0, 0)")
        page.wait_for_timeout(500)
        page.screenshot(path=Path(folder, f"{name}.png"))


def shows(place, figure):
    assert f"**{figure}**" in manual.text_of(PAGE)
    expect(place).to_contain_text(figure)


def go(page, *links):
    for name in links:
        page.get_by_role("link", name=name, exact=True).first.click()
        page.wait_for_load_state()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def fill_in(sheet, column_set, table):
    expect(sheet.page.locator("#editor")).to_be_focused()
    press(sheet.page, column_set)
    for line in table:
        row = int(line.pop("Ref")) - 1
        for heading, text in [item for item in line.items() if item[1]]:
            column = sheet.page.get_by_role("columnheader", name=heading, exact=True).get_attribute("col-id")
            sheet.cell(row, column).click()
            sheet.type(f"{text}\n")
            sheet.saved("ref")


def add_analyses(page):
    go(page, "Analyses")
    page.get_by_role("link", name="CREAM").click()
    page.get_by_label("Name", exact=True).fill("Arrival not seen")
    page.get_by_label("Available time", exact=True).select_option("adequate")
    shows(page.locator("#result .verdict"), "0.035")  # 0.07 × 0.5
    press(page, "Save")
    expect(page.get_by_text("has been saved")).to_be_visible()
    photograph(page, "cream")

    go(page, "Analyses")
    page.get_by_role("link", name="Fault tree").click()
    page.get_by_label("Name", exact=True).first.fill("Stop bar fails")
    for event, name in [("E1", "Sensor"), ("E2", "Data link")]:
        page.locator(f"[data-node={event}]").click()
        expect(page.locator("#f\\.node\\.name")).to_have_value(event)
        page.locator("#f\\.node\\.name").fill(name)
        page.keyboard.press("Tab")
        expect(page.locator(f"[data-node='{name}']")).to_be_visible()
    page.get_by_label("Probability", exact=True).fill("0.002")
    shows(page.locator("#headline"), "3.00e-3")  # 1 − 0.999 × 0.998
    press(page, "Save")
    expect(page.locator("#cut-sets")).to_contain_text("2 minimal cut sets")
    photograph(page, "fault-tree")


@pytest.fixture(scope="module")
def server(unused_server):
    return unused_server


def test_the_tutorial_leads_to_its_figures_and_a_signed_report(page, server):
    rows, scores, links, mitigations = manual.tables(PAGE)
    page.goto("/")
    go(page, "New project")
    page.get_by_label("Name").fill("Runway crossing")
    press(page, "Create project")
    sheet = Sheet(page, project=1)

    go(page, "Procedures")
    page.get_by_label("A new procedure").fill("Crossing")
    page.keyboard.press("Enter")
    page.get_by_label("New steps of Crossing").fill(manual.blocks(PAGE, "text")[0])
    press(page, "Add steps")
    expect(page.locator(".canvas")).to_contain_text("Read back")
    photograph(page, "procedure")

    go(page, "Worksheet")
    expect(page.locator("#editor")).to_be_focused()
    sheet.type("".join("\t".join(row.values()) + "\n" for row in rows))
    assert sheet.saved("guide_word", "cause", "invalid") == [[row["Guide word"], row["Cause"], {}] for row in rows]
    fill_in(sheet, "Quantify", scores)
    sheet.cell(1, 1).click()
    shows(page.locator("#panel"), "7.19e-9")  # 0.002 / 1.001 × 0.1 × 3.6e-5
    expect(page.locator("#total")).to_contain_text("2 left out")
    photograph(page, "quantify")

    add_analyses(page)
    go(page, "Worksheet")
    fill_in(sheet, "Quantify", links)
    shows(page.locator('[row-index="0"] .risk'), "3.50e-7")  # 0.035 × 0.01 × 1e-3
    shows(page.locator("#total"), "3.58e-7")  # + 7.19e-9 + 2.998e-3 × 0.01 × 3.6e-5

    go(page, "Follow-up", "Add a mitigation")
    page.get_by_label("Name").fill("Incursion alert")
    page.get_by_label("Failure probability").fill("0.1")
    page.get_by_label("Status").select_option(label="In place")
    press(page, "Save")
    go(page, "Worksheet")
    fill_in(sheet, "Mitigate", mitigations)
    shows(page.locator("#grid"), "3.50e-8")
    go(page, "Overview")
    shows(page.get_by_role("main"), "4.33e-8")
    photograph(page, "overview")

    go(page, "History", "Revisions")
    page.get_by_label("Name").fill("Issue 1")
    press(page, "Freeze a revision")
    press(page, "Sign this revision")
    digest = page.locator("code.secret").inner_text()
    go(page, "Export as it was")
    press(page, "Make the PDF")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    title_page = pdf_pages(download.value.path().read_bytes())[0]
    assert digest in title_page.replace(" ", "") and "analyst" in title_page

    page.goto("/projects/1/")
    manual.run_in_shell(manual.blocks(PAGE, "sh")[0], server, "analyst")
    shows(page.locator('[row-index="3"] .risk'), "9.00e-9")  # 0.0025 × 0.1 × 3.6e-5

    page.goto("/")
    press(page, "Open the example project")
    sheet.cell(1, 1).click()
    expect(page.locator("#panel")).to_contain_text("1.08e-8")
    photograph(page, "worksheet")
