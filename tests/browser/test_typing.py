from playwright.sync_api import expect

from tests.figures import near


def test_rows_are_typed_without_a_pause_and_nothing_is_lost(sheet):
    sheet.open()
    sheet.type("Late turn\t\tmore t\tBusy\nWrong level\t\t\tCall signs\n")
    assert sheet.saved("deviation", "guide_word", "cause") == [
        ["Late turn", "More time", "Busy"],
        ["Wrong level", "", "Call signs"],
    ]


def test_a_row_is_quantified_by_typing_a_few_letters(sheet):
    sheet.open({"deviation": "Late turn"})
    sheet.press("Alt+2 Tab")
    sheet.type("omis")
    expect(sheet.page.get_by_role("option", selected=True)).to_contain_text("0.001")
    sheet.type("\t\thigh st;complex t\t\t1,2E-2\tmaj\n")
    assert sheet.saved("hep", "psfs", "risk") == [
        ["omission", ["high-stress", "complex-task"], near(0.004 / 1.003 * 0.012 * 3.6e-5)]
    ]
    expect(sheet.page.locator(".ag-cell.risk").first).to_have_text("1.72e-9")
    expect(sheet.page.locator("#total")).to_contain_text("1.72e-9")


def test_a_new_mitigation_is_added_by_typing_its_name(sheet):
    sheet.open({})
    sheet.press("Alt+3 Tab")
    sheet.type("Stop bars\n")
    assert len(sheet.saved("mitigations")[0]) == 1
    expect(sheet.cell(0, 2)).to_have_text("Stop bars")


def test_f2_edits_escape_cancels_and_alt_enter_breaks_the_line(sheet):
    sheet.open({"deviation": "One"})
    sheet.type("Lost")
    sheet.press("Escape F2 Alt+Enter")
    sheet.type("Two")
    sheet.press("ArrowLeft")
    sheet.type("-\n")
    assert sheet.saved("deviation") == ["One\nTw-o"]


def test_an_input_method_keeps_enter_for_itself(sheet):
    sheet.open()
    session = sheet.page.context.new_cdp_session(sheet.page)
    session.send("Input.imeSetComposition", {"text": "かんせい", "selectionStart": 4, "selectionEnd": 4})
    session.send("Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": "Enter", "windowsVirtualKeyCode": 229})
    session.send("Input.insertText", {"text": "管制"})
    session.send("Input.insertText", {"text": "员遗漏"})
    sheet.press("Enter")
    assert sheet.saved("deviation") == ["管制员遗漏"]


def test_text_completes_from_the_project_but_only_when_asked(sheet):
    sheet.open({"deviation": "Readback is missed"})
    sheet.press("ArrowDown")
    sheet.type("Read\nRead")
    sheet.press("ArrowDown Enter")
    assert sheet.saved("deviation") == ["Readback is missed", "Read", "Readback is missed"]


def test_a_bad_value_stays_in_its_cell_with_the_reason(sheet):
    sheet.open({"hep": "omission", "severity": "minor"})
    sheet.press("Alt+2 Tab Tab")
    sheet.type("1.5\n")
    assert sheet.saved("risk") == [None]
    sheet.open()
    sheet.press("Tab Tab")
    expect(sheet.page.locator(".ag-cell.invalid")).to_have_text("1.5")
    expect(sheet.page.locator("#cell-help")).to_have_text("A probability cannot be above 1.")


def test_rows_are_inserted_duplicated_moved_and_deleted(sheet):
    sheet.open({"deviation": "A", "hep": "omission"}, {"deviation": "B"})
    sheet.press("Control+Enter")
    sheet.type("C\n")
    sheet.press("Control+Home Control+Shift+D Alt+Shift+ArrowDown Alt+Shift+ArrowDown")
    assert sheet.saved("deviation", "hep") == [["A", "omission"], ["C", None], ["B", None], ["A", "omission"]]
    sheet.press("Shift+ArrowUp Control+Delete")
    assert sheet.saved("ref") == ["1", "3"]
    sheet.press("Control+z")
    assert sheet.saved("ref") == ["1", "3", "2", "4"]


def test_escape_and_tab_leave_the_grid(sheet):
    sheet.open({})
    sheet.press("Escape Tab")
    expect(sheet.page.locator("#editor")).not_to_be_focused()


def test_a_number_under_psfs_never_picks_an_entry_by_its_name(sheet):
    sheet.open({"hep": "omission", "severity": "major"})
    sheet.press("Alt+2 Tab Tab Tab")
    sheet.type("5\n")
    assert sheet.saved("psfs", "risk") == [[[], None]]


def test_a_fraction_shows_its_exponent(sheet):
    sheet.open({})
    sheet.press("Alt+2 Tab Tab")
    sheet.type("1/83000\n")
    expect(sheet.cell(0, 3)).to_have_text("1.205e-5")


def test_an_edit_that_a_typed_number_overrides_is_said_to_have_no_effect(sheet):
    sheet.open({"probability": 0.1})
    sheet.press("Alt+2 Tab")
    sheet.type("omis\n")
    expect(sheet.page.get_by_role("alert")).to_contain_text("does not change the result")
