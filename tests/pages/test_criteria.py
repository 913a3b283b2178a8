from tests.figures import near


def inputs(response, **changes):
    forms = response.context["forms"]
    formsets = (forms.severities, forms.likelihoods)
    parts = [
        forms.project,
        forms.statistics,
        *(form for formset in formsets for form in [formset.management_form, *formset]),
    ]
    values = {
        field.html_name: field.value()
        for form in parts
        for field in form
        if field.value() not in (None, False) or field.value() == 0
    }
    return (
        {name: value for name, value in values.items() if value is not False}
        | {name: response.context[name] for name in ("seen", "shown")}
        | changes
    )


def test_rows_that_would_change_level_are_shown_before_anything_is_saved(owner, project):
    owner.add_row(deviation="Moves", probability=5e-8, severity="catastrophic")
    owner.add_row(deviation="Stays", probability=5e-10, severity="catastrophic")
    preview = owner.submit("criteria/", inputs(owner.page("criteria/"), unacceptable_limit="1e-8", action="preview"))
    assert [row["deviation__deviation"] for row in preview.context["moved"]] == ["Moves"]
    assert owner.refs("level=unacceptable") == []
    owner.submit("criteria/", inputs(preview, action="save"))
    assert owner.refs("level=unacceptable") == ["1"]


def test_what_was_not_previewed_is_not_saved(owner, project):
    preview = owner.submit("criteria/", inputs(owner.page("criteria/"), action="preview"))
    again = owner.submit("criteria/", inputs(preview, exposure_unit="operation", action="save"))
    assert "No number is converted" in again.text
    assert owner.get("").json()["exposure_unit"] == "flight hour"


def test_ratios_and_limits_are_derived_from_a_teams_statistics(owner, project):
    page = owner.submit("criteria/", inputs(owner.page("criteria/"), accidents="4", phase_factor="2", action="limits"))
    page = owner.submit("criteria/", inputs(page, action="ratios", **{"severity-0-deaths": "200"}))
    owner.submit("criteria/", inputs(page, action="save"))
    assert owner.get("").json()["unacceptable_limit"] == near(4 / 8 / 5e7 * 2)
    assert owner.get("severities/hazardous/").json()["ratio"] == near(1 / 200)


def test_classes_are_added_renamed_and_deleted(owner, project):
    changes = {
        "severity-5-name": "Trivial",
        "severity-5-ratio": "1e-9",
        "severity-0-name": "Accident",
        "class-2-DELETE": "on",
    }
    preview = owner.submit("criteria/", inputs(owner.page("criteria/"), action="preview", **changes))
    owner.submit("criteria/", inputs(preview, action="save"))
    names = [item["name"] for item in owner.get("severities/").json()["results"]]
    assert (names[0], names[-1], len(owner.get("matrix/").json()["cells"])) == ("Accident", "Trivial", 6 * 4)


def test_a_class_in_use_cannot_be_deleted(owner, project):
    owner.add_row(severity="catastrophic")
    page = owner.submit("criteria/", inputs(owner.page("criteria/"), action="preview", **{"severity-0-DELETE": "on"}))
    assert "cannot be deleted while row 1 uses it" in page.text


def test_a_page_left_open_saves_only_what_was_changed_on_it(owner, member):
    page = owner.page("criteria/")
    member.patch("", {"acceptable_limit": 2e-9})
    member.patch("severities/minor/", {"ratio": 2e-6})
    member.delete("severities/hazardous/")
    member.add("severities/", name="Theirs", ratio=1e-9)
    typed = {"severity-2-name": "Serious", "severity-5-name": "Mine", "severity-5-ratio": "1e-10"}
    preview = owner.submit("criteria/", inputs(page, action="preview", **typed))
    member.patch("", {"unacceptable_limit": 2e-7})
    again = owner.submit("criteria/", inputs(preview, action="save"))
    owner.submit("criteria/", inputs(again, action="save"))
    ratios = {item["name"]: item["ratio"] for item in owner.listed("severities/")}
    assert list(ratios) == ["Catastrophic", "Serious", "Minor", "Minimal", "Theirs", "Mine"]
    saved = owner.get("").json()
    assert (ratios["Minor"], saved["acceptable_limit"], saved["unacceptable_limit"]) == (2e-6, 2e-9, 2e-7)


def test_a_number_that_two_people_changed_is_shown_both_ways_before_it_is_saved(owner, member):
    typed = {"severity-3-ratio": "3e-6", "severity-1-name": "Grave"}
    preview = owner.submit("criteria/", inputs(owner.page("criteria/"), action="preview", **typed))
    member.patch("severities/minor/", {"ratio": 2e-6})
    member.delete("severities/hazardous/")
    warned = owner.submit("criteria/", inputs(preview, action="save"))
    assert all(text in warned.text for text in ("“2e-6”", "“3e-6”", "“Grave”"))
    assert owner.get("severities/minor/").json()["ratio"] == 2e-6
    owner.submit("criteria/", inputs(warned, action="save"))
    assert owner.get("severities/minor/").json()["ratio"] == 3e-6
