from playwright.sync_api import expect


def test_typing_is_kept_while_the_server_is_away_and_sent_when_it_returns(sheet, server):
    sheet.open({"deviation": "Old"})
    server.stop()
    try:
        sheet.type("New\nAdded\t\t\tIts cause\n")
        expect(sheet.page.locator("#save-state")).to_contain_text("3 edits kept here")
        expect(sheet.cell(1, 4)).to_have_text("Its cause")
    finally:
        server.start()
    assert sheet.saved("deviation", "cause") == [["New", ""], ["Added", "Its cause"]]


def test_work_whose_answer_was_lost_survives_closing_the_page_and_is_done_once(sheet):
    sheet.open()
    sheet.page.route("**/batch/", lambda route: (route.fetch(), route.abort()))
    sheet.type("First\t\t\tCause\n")
    expect(sheet.page.locator("#save-state")).to_contain_text("away")
    context = sheet.page.context
    sheet.page.close()
    sheet.page = context.new_page()
    sheet.open()
    assert sheet.saved("deviation", "cause") == [["First", "Cause"]]


def test_a_library_change_made_elsewhere_reaches_the_open_worksheet(sheet):
    sheet.open({"hep": "omission", "severity": "catastrophic"})
    sheet.send("heps/omission/", {"value": 0.25}, "PATCH")
    expect(sheet.page.locator(".ag-cell.risk").first).to_have_text("2.50e-1")
    expect(sheet.page.locator("#panel")).to_contain_text("Changed in this project")


def test_the_later_writer_of_a_cell_sees_both_values_and_chooses(sheet):
    [row] = sheet.open({"deviation": "Old"})
    sheet.type("Mine")
    sheet.send(f"deviations/{row['id']}/", {"deviation": "Theirs"}, "PATCH")
    expect(sheet.cell(0, 1)).to_have_text("Theirs")
    sheet.press("Enter")
    expect(sheet.page.locator("#conflict tbody td")).to_have_text(["Row 1, Deviation", "Theirs (analyst)", "Mine"])
    sheet.send(f"deviations/{row['id']}/", {"deviation": "Newer"}, "PATCH")
    sheet.page.get_by_role("button", name="Use mine").click()
    expect(sheet.page.locator("#conflict tbody td")).to_have_text(["Row 1, Deviation", "Newer (analyst)", "Mine"])
    sheet.page.get_by_role("button", name="Use mine").click()
    assert sheet.saved("deviation") == ["Mine"]
    sheet.type("Next\n")
    assert sheet.saved("deviation") == ["Mine", "Next"]


def test_typing_in_a_row_that_was_deleted_meanwhile_can_bring_it_back(sheet):
    [row] = sheet.open({"cause": "Kept"})
    sheet.type("Mine")
    sheet.send(f"deviations/{row['id']}/", None, "DELETE")
    sheet.press("Enter")
    sheet.page.get_by_role("button", name="Use mine").click()
    assert sheet.saved("deviation", "cause") == [["Mine", "Kept"]]


def test_a_worksheet_that_hears_no_news_says_that_it_is_not_live(sheet):
    sheet.open()
    state = sheet.page.locator("#save-state")
    sheet.page.route("**/news/*", lambda route: route.abort())
    expect(state).to_have_text("Not live: the server is away")
    sheet.page.unroute("**/news/*")
    expect(state).to_have_text("✓ Saved")
    sheet.send(f"/api/v1/projects/{sheet.id}/", None, "DELETE")
    expect(state).to_contain_text("no longer open to you")
    sheet.page.context.clear_cookies()
    expect(state).to_have_text("Not live. Log in again")
