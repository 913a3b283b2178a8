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
