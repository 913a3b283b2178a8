from playwright.sync_api import expect

# As Excel writes it: only the cell with a line break is quoted.
BLOCK = 'Late turn\t\tMore time\t"Busy\nTired, ""very"""\r\n"Unable" is missed\t\t\t=1+1\r\n'
ROWS = [["Late turn", "More time", 'Busy\nTired, "very"'], ['"Unable" is missed', "", "=1+1"]]


def test_a_block_from_excel_is_pasted_and_undone_as_one_step(sheet):
    sheet.open({"deviation": "Old"})
    sheet.paste(BLOCK)
    assert sheet.saved("deviation", "guide_word", "cause") == ROWS
    sheet.press("Control+z")
    assert sheet.saved("deviation", "cause") == [["Old", ""]]
    sheet.press("Control+y")
    assert sheet.saved("deviation", "guide_word", "cause") == ROWS


def test_a_range_is_copied_as_excel_reads_it_and_pastes_back_the_same(sheet):
    sheet.open(*(dict(zip(["deviation", "guide_word", "cause"], row, strict=True)) for row in ROWS))
    sheet.press("Shift+ArrowDown Shift+ArrowRight Shift+ArrowRight Shift+ArrowRight Control+c")
    text = sheet.page.evaluate("navigator.clipboard.readText()").replace("\r\n", "\n")
    assert text == 'Late turn\t\tMore time\t"Busy\nTired, ""very"""\n"""Unable"" is missed"\t\t\t=1+1\n'
    sheet.press("ArrowDown ArrowDown Control+v")
    assert sheet.saved("deviation", "guide_word", "cause") == ROWS * 2


def test_fill_down_cut_and_one_value_over_a_range(sheet):
    sheet.open({"deviation": "A"}, {}, {})
    sheet.press("Shift+ArrowDown Shift+ArrowDown Control+d")
    assert sheet.saved("deviation") == list("AAA")
    sheet.paste("B")
    assert sheet.saved("deviation") == list("BBB")
    sheet.press("Shift+ArrowUp Control+x")
    assert sheet.saved("deviation") == ["", "", "B"]


def test_a_range_is_selected_by_dragging(sheet):
    sheet.open(*({"deviation": text, "cause": text} for text in "ABC"))
    sheet.cell(1, 1).drag_to(sheet.cell(2, 4))
    sheet.press("Delete")
    assert sheet.saved("deviation", "cause") == [["A", "A"], ["", ""], ["", ""]]


def test_a_block_that_does_not_fit_is_refused_whole(sheet):
    sheet.open()
    sheet.paste("\t".join("x" * 30))
    expect(sheet.page.get_by_role("alert")).to_contain_text("Nothing was pasted")
    assert sheet.saved("ref") == []


def test_blank_lines_keep_their_place_so_that_blocks_line_up(sheet):
    sheet.open()
    sheet.paste("A\n\nB\n")
    sheet.press("Alt+2 Control+Home ArrowRight ArrowRight")
    sheet.paste("0.1\n\n0.2\n")
    assert sheet.saved("deviation", "probability") == [["A", 0.1], ["", None], ["B", 0.2]]


def test_a_whole_row_is_cut_with_the_columns_that_are_not_on_show(sheet):
    sheet.open({"deviation": "A", "hep": "omission"})
    sheet.press("Shift+Space Control+x ArrowDown Home Control+v")
    assert sheet.saved("deviation", "hep") == [["", None], ["A", "omission"]]


def test_ctrl_enter_fills_the_range_with_what_is_typed(sheet):
    sheet.open({}, {})
    sheet.press("Shift+ArrowDown")
    sheet.type("A")
    sheet.press("Control+Enter")
    assert sheet.saved("deviation") == ["A", "A"]
