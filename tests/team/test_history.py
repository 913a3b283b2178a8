import pytest

from tests.figures import near


def last(person, query=""):
    return person.listed(f"changes/?{query}")[-1]


def test_the_history_says_who_changed_what_from_what_to_what(owner, member):
    row = owner.add_row(hep="omission", probability=0.1)["id"]
    owner.add_row(deviation="Another")
    member.patch(f"deviations/{row}/", {"hep": "best-team", "probability": 0.25})
    [entry] = owner.page("history/?ref=1&user=member").context["entries"]
    best_team = owner.get("heps/best-team/").json()["name"]
    assert [tuple(item)[1:] for item in entry.differences] == [
        ("HEP", "Omission", best_team),
        ("Probability", "0.1", "0.25"),
    ]


def test_anothers_earlier_value_is_restored_alone_and_as_a_new_change(owner, member):
    row = owner.add_row(probability=0.1, severity="minor", cause="Old")["id"]
    owner.patch(f"deviations/{row}/", {"probability": 0.2, "cause": "New"})
    number = last(owner)["number"]
    owner.patch(f"deviations/{row}/", {"probability": 0.3})
    [now] = member.post(f"changes/{number}/restore/", {"only": ["probability"]}).json()["rows"]
    assert (now["assessment"]["risk"], now["cause"]) == (near(1.1e-7), "New")
    assert [last(owner)[name] for name in ("user", "before", "after")] == [
        "member",
        {"probability": 0.3},
        {"probability": 0.1},
    ]


def test_a_deleted_row_is_listed_and_comes_back_with_what_it_pointed_at(owner, member):
    alert = owner.add("mitigations/", name="Alert", failure_probability=0.1)["id"]
    row = owner.add_row(probability=0.1, severity="minor", mitigations=[alert])["id"]
    owner.delete(f"deviations/{row}/")
    owner.delete(f"mitigations/{alert}/")
    [entry] = member.page("history/?kind=deleted").context["entries"]
    member.submit("history/", {"restore": entry.change.number})
    assert owner.rows()[0]["assessment"]["residual_risk"] == near(1.1e-8)
    assert member.page("history/?kind=deleted").context["entries"] == []


def test_a_library_value_comes_back_with_its_source_and_moves_the_rows(owner, project):
    owner.add_row(hep="omission", severity="catastrophic")
    original = owner.get("heps/omission/").json()
    owner.patch("heps/omission/", {"value": 0.5})
    owner.post(f"changes/{last(owner)['number']}/restore/", {"only": ["value"]})
    assert (owner.get("heps/omission/").json(), owner.rows()[0]["assessment"]["risk"]) == (original, near(0.001))


def test_roles_and_signatures_are_neither_restored_nor_undone(owner, member):
    owner.patch("members/member/", {"role": "viewer"})
    change = last(owner)
    tries = [owner.post(f"changes/{change['number']}/restore/"), owner.post("changes/undo/", {"undo": change["batch"]})]
    assert [answer.status_code for answer in tries] == [409, 409]


def undo(person, change):
    return person.post("changes/undo/", {"undo": change["batch"]})


def restore(person, change):
    answer = person.post(f"changes/{change['number']}/restore/")
    assert answer.status_code == 200, answer.content


def own_text(person):
    return [item["name"] for item in person.listed("columns/")], [row["extra"] for row in person.rows()]


@pytest.mark.parametrize("is_comment", [True, False])
def test_undo_leaves_a_row_that_another_has_commented_on_or_accepted(owner, approver, is_comment):
    row = owner.add_row(probability=0.1, severity="minor")["id"]
    added = last(owner)
    if is_comment:
        approver.add("comments/", deviation=row, text="Why?")
    else:
        approver.add(f"deviations/{row}/acceptance/", reason="Rare")
    assert (undo(owner, added).status_code, owner.refs()) == (409, ["1"])


@pytest.mark.parametrize("path", ["mitigations/", "actions/"])
def test_undo_keeps_a_record_that_another_has_edited(owner, member, path):
    record = owner.add(path, name="Mine")["id"]
    added = last(owner)
    member.patch(f"{path}{record}/", {"description": "Theirs"})
    undo(owner, added)
    assert [item["description"] for item in owner.listed(path)] == ["Theirs"]


def test_a_column_is_restored_with_its_text_and_a_procedure_with_its_steps(owner, member):
    owner.add_row(extra={"Note": "Kept"})
    procedure = owner.add("procedures/", name="ILS")["id"]
    earlier, _ = (owner.add("steps/", name=name, procedure=procedure)["id"] for name in ("Dropped", "Clear"))
    for path in (f"steps/{earlier}/", f"procedures/{procedure}/", f"columns/{owner.listed('columns/')[0]['id']}/"):
        owner.delete(path)
    for kind in ("column", "procedure"):
        restore(member, last(owner, f"kind={kind}"))
    assert own_text(owner) == (["Note"], [{"Note": "Kept"}])
    assert [step["name"] for step in owner.listed("steps/")] == ["Clear"]


def rename_column(person, name):
    person.patch(f"columns/{person.listed('columns/')[0]['id']}/", {"name": name})
    return last(person, "kind=column")


def test_what_is_restored_or_undone_after_a_rename_goes_to_the_renamed_column(owner, member):
    rows = [owner.add_row(extra={"Old": text})["id"] for text in "ABC"]
    changes = []
    owner.delete(f"deviations/{rows[0]}/")
    for row in rows[1:]:
        owner.patch(f"deviations/{row}/", {"extra": {"Old": "Later"}})
        changes.append(last(owner))
    rename_column(member, "New")
    member.add("columns/", name="Old")
    owner.post(f"deviations/{rows[0]}/restore/")
    restore(member, changes[0])
    undo(owner, changes[1])
    assert own_text(owner) == (["New", "Old"], [{"New": text} for text in "ABC"])


def test_undoing_a_rename_takes_along_the_text_typed_since(owner, member):
    owner.add_row(extra={"Old": "A"})
    renamed = rename_column(owner, "New")
    member.add_row(extra={"New": "B"})
    undo(owner, renamed)
    assert own_text(owner) == (["Old"], [{"Old": "A"}, {"Old": "B"}])


def test_a_rename_is_no_conflict_and_hides_none(owner, member):
    rows = [owner.add_row(extra={"Old": "A"})["id"] for _ in range(2)]
    member.patch(f"deviations/{rows[1]}/", {"extra": {"Old": "Theirs"}})
    rename_column(member, "New")
    answers = [owner.patch(f"deviations/{row}/", {"version": 1, "extra": {"New": "Mine"}}) for row in rows]
    assert [answer.status_code for answer in answers] == [200, 409]


def test_a_row_gets_its_own_mitigation_back_though_the_name_was_used_again(owner, project):
    alert = owner.add("mitigations/", name="Alert", failure_probability=0.1)["id"]
    row = owner.add_row(probability=0.1, severity="minor", mitigations=[alert])["id"]
    owner.add(f"deviations/{row}/acceptance/", reason="Rare")
    owner.delete(f"deviations/{row}/")
    owner.delete(f"mitigations/{alert}/")
    owner.add("mitigations/", name="Alert", failure_probability=0.5)
    back = owner.post(f"deviations/{row}/restore/").json()
    assert (back["assessment"]["residual_risk"], back["acceptance"]["out_of_date"]) == (near(1.1e-8), False)
    assert [item["name"] for item in owner.listed("mitigations/")] == ["Alert (restored)", "Alert"]


def test_the_history_gives_the_names_of_the_time(owner, project):
    alert = owner.add("mitigations/", name="Alert")["id"]
    row = owner.add_row(mitigations=[alert])["id"]
    for name in ("Alarm", "Siren"):
        owner.patch(f"mitigations/{alert}/", {"name": name})
    owner.patch(f"deviations/{row}/", {"mitigations": []})
    entries = owner.page("history/?ref=1").context["entries"]
    assert [tuple(entry.differences[0])[2:] for entry in entries] == [("Siren", ""), ("", "Alert")]
