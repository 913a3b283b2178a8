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
        | {"seen": response.context["seen"]}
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
