from playwright.sync_api import expect


def test_an_analysis_is_filled_in_and_a_row_follows_it(sheet, page):
    sheet.open()
    worksheet = page.url
    page.get_by_role("link", name="Analyses").click()
    page.get_by_role("link", name="Layers of defence").click()
    page.get_by_label("Name", exact=True).fill("Defences")
    page.get_by_label("Frequency of the threat", exact=True).fill("often")
    expect(page.locator("[data-error=frequency]")).to_contain_text("A frequency from 0")
    page.get_by_label("Frequency of the threat", exact=True).fill("0.5")
    expect(page.locator("#result .verdict")).to_contain_text("5.00e-3")

    page.evaluate("navigator.clipboard.writeText('Controller\\t0.1\\nSTCA\\t0.2\\nTCAS\\t0.03')")
    page.get_by_label("Layer 1: name").press("Control+V")
    expect(page.locator("#result .verdict")).to_contain_text("3.00e-4")
    expect(page.locator("#result svg")).to_contain_text("Passes STCA")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("has been saved")).to_be_visible()

    sheet.send("deviations/", {"analysis": "Defences", "severity": "hazardous"})
    page.goto(worksheet)
    expect(page.locator("#total")).to_contain_text("3.00e-7")
    expect(page.locator("#panel")).to_contain_text("Passes TCAS")


def test_a_fault_tree_is_edited_folded_and_zoomed_on_its_picture(sheet, page):
    page.goto(f"/projects/{sheet.id}/analyses/new/?method=fault_tree")
    page.get_by_role("button", name="Add gate").click()
    expect(page.locator("#f\\.node\\.name")).to_have_value("G1")
    page.get_by_role("button", name="Add event").click()
    page.get_by_label("Probability", exact=True).fill("0.5")
    expect(page.locator("#headline")).to_contain_text("0.501")

    page.locator("[data-node=G1]").click()
    page.get_by_role("button", name="Fold").click()
    expect(page.locator("[data-node=E3]")).to_have_count(0)
    width = page.locator("#canvas svg").bounding_box()["width"]
    page.get_by_role("button", name="Zoom in").click()
    assert page.locator("#canvas svg").bounding_box()["width"] > 1.2 * width
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#cut-sets")).to_contain_text("3 minimal cut sets")


def test_what_is_typed_before_a_new_node_arrives_becomes_its_name(sheet, page):
    page.goto(f"/projects/{sheet.id}/analyses/new/?method=fault_tree")
    held = []
    page.route("**/analyses/new/*", lambda route: held.append(route), times=1)
    with page.expect_request("**/analyses/new/*"):
        page.get_by_role("button", name="Add event").click()
    page.keyboard.type("Radar fails")
    held[0].continue_()
    expect(page.locator("#canvas [data-node]")).to_have_count(4)
    expect(page.locator("[data-node='Radar fails']")).to_be_visible()
