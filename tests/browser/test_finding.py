from playwright.sync_api import expect

ROWS = [
    {"deviation": "Late turn", "probability": 1e-9, "severity": "catastrophic"},
    {"deviation": "Wrong level", "probability": 1e-3, "severity": "catastrophic"},
    {"deviation": "Not scored", "recovery": "Late go-around"},
]


def test_sorting_filtering_and_searching_by_keyboard(sheet):
    sheet.open(*ROWS)
    sheet.press("End ArrowLeft Control+Shift+L ArrowDown Enter")
    sheet.expect_refs("213")
    sheet.press("Control+f")
    sheet.type("late\n")
    sheet.expect_refs("13")
    sheet.press("End Control+Shift+L ArrowDown ArrowDown")
    sheet.type("unass\n")
    sheet.expect_refs("3")
    expect(sheet.page.locator("#row-count")).to_have_text("1 of 3 rows")


def test_an_edit_in_a_sorted_view_lands_on_the_row_on_show(sheet):
    sheet.open(*ROWS)
    sheet.press("Control+Shift+L ArrowDown Enter Control+Home")
    sheet.type("A\nB\n")
    assert sheet.saved("deviation") == ["Late turn", "A", "B"]
    sheet.expect_refs("231")


def test_the_tree_shows_a_steps_total_and_rows_and_new_rows_join_it(sheet):
    step = sheet.send("steps/", {"name": "Vector", "procedure": sheet.send("procedures/", {"name": "ILS"})["id"]})["id"]
    sheet.open(ROWS[0] | {"step": step}, ROWS[1])
    sheet.page.get_by_role("button", name="Steps").click()
    sheet.page.get_by_role("button", name="1.1 Vector 1 row 1.00e-9").click()
    sheet.expect_refs("1")
    sheet.press("ArrowDown")
    sheet.type("Added\n")
    assert sheet.saved("ref", "step") == [["1", step], ["3", step], ["2", None]]


def test_columns_are_chosen_and_a_projects_own_added(sheet):
    sheet.open({})
    sheet.page.get_by_role("button", name="Columns").click()
    sheet.page.get_by_role("checkbox", name="Guide word").uncheck()
    sheet.page.get_by_label("The new column's name").fill("Owner")
    sheet.press("Enter")
    expect(sheet.page.get_by_role("columnheader", name="Owner")).to_be_in_viewport()
    expect(sheet.page.get_by_role("columnheader", name="Guide word")).to_have_count(0)
    sheet.type("Tower\n")
    assert sheet.saved("extra") == [{"Owner": "Tower"}]


def test_a_link_reaches_a_row_beyond_those_sent_with_the_page(sheet):
    rows = sheet.open(*({"deviation": f"Row {number} " * (number % 9)} for number in range(1, 400)))
    sheet.page.goto(f"/projects/{sheet.id}/?row={rows[349]['id']}")
    expect(sheet.page.locator("#panel h2")).to_have_text("Row 350")
    expect(sheet.cell(349, 1)).to_be_in_viewport(ratio=0.9)
