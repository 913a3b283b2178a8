import pytest
from playwright.sync_api import expect

from tests.browser.sheet import Sheet, create_account
from tests.needs import DATA


@pytest.fixture(scope="module")
def server(unused_server):
    return unused_server


def test_a_new_user_gets_from_the_setup_link_to_the_published_numbers(new_page, server):
    page = new_page()
    create_account(page, server)
    page.get_by_label("Import a worksheet").set_input_files(DATA / "published-rows.csv")
    expect(page.get_by_text("No problem was found")).to_be_visible()
    page.get_by_role("button", name="Import", exact=True).click()

    page.wait_for_url("**/projects/1/")
    sheet, panel = Sheet(page, project=1), page.locator("#panel")
    for row, (risk, working) in enumerate([("1.08e-8", "0.014941 × 7.2e-7"), ("3.23e-9", "0.0044888 × 7.2e-7")]):
        line = page.locator(f'.ag-row[row-index="{row}"]')
        expect(line.locator(".risk")).to_have_text(risk)
        expect(line.locator(".verdict")).to_have_text("Acceptable with mitigation")
        expect(line.locator(".verdict")).to_have_css("background-color", "rgb(251, 226, 122)")
        sheet.cell(row, 1).click()
        expect(panel).to_contain_text(working)
        expect(panel.locator("tr", has_text="Minor").locator("td").last).to_have_attribute("aria-current", "true")

    page.get_by_role("link", name="Overview").click()
    page.get_by_role("table", name="Rows before mitigation").get_by_role("link", name="2 rows").click()
    expect(page.locator("#filters")).to_contain_text("Frequent")
    sheet.expect_refs("23")
