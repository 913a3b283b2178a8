import uuid

from hypothesis import given
from hypothesis import strategies as st

from hazop_app.services import positions
from tests.figures import near


def batch(person, **work):
    answer = person.post("deviations/batch/", {"as_typed": True} | work)
    assert answer.status_code == 200, answer.content
    return answer.json()


def undo(person, done):
    return person.post("changes/undo/", {"undo": done["batch"]})


def test_a_bad_value_stays_in_its_cell_and_the_rest_saves(owner, project):
    [row] = batch(
        owner, create=[{"deviation": "Late", "hep": "Omission", "precondition_rate": "often", "severity": "MINOR"}]
    )["rows"]
    assert (row["deviation"], row["hep"], row["severity"], row["assessment"]["level"]) == (
        "Late",
        "omission",
        "minor",
        None,
    )
    assert row["invalid"]["precondition_rate"]["text"] == "often"
    [row] = batch(owner, update=[{"id": row["id"], "precondition_rate": "1/10"}])["rows"]
    assert (row["invalid"], row["assessment"]["risk"]) == ({}, near(1.1e-10))


def test_a_batch_that_is_sent_again_is_done_once(owner, project):
    work = {"batch": str(uuid.uuid4()), "create": [{"deviation": "Once"}]}
    assert batch(owner, **work) == batch(owner, **work)
    assert owner.refs() == ["1"]


def test_rows_are_inserted_and_moved(owner, project):
    first, second = batch(owner, create=[{}, {}])["created"]
    batch(owner, create=[{}], before=second)
    batch(owner, move=[second], before=first)
    assert owner.refs() == ["2", "1", "3"]


def test_a_batch_is_undone_and_redone_as_one(owner, project):
    kept, gone = batch(owner, create=[{"cause": "Old"}, {}])["created"]
    done = batch(owner, update=[{"id": kept, "cause": "New"}], create=[{"mitigations": "Alert"}], delete=[gone])
    undone = undo(owner, done).json()
    assert [(row["ref"], row["cause"]) for row in owner.rows()] == [("1", "Old"), ("2", "")]
    assert owner.get("mitigations/").json()["results"] == []
    undo(owner, undone)
    assert [(row["ref"], row["cause"], len(row["mitigations"])) for row in owner.rows()] == [
        ("1", "New", 0),
        ("3", "", 1),
    ]


def test_undo_never_takes_back_someone_elses_work(owner, member):
    [row] = batch(owner, create=[{}])["created"]
    done = batch(owner, update=[{"id": row, "cause": "Mine"}])
    assert undo(member, done).status_code == 403
    batch(member, update=[{"id": row, "cause": "Theirs"}])
    assert undo(owner, done).status_code == 409


def test_the_log_says_who_changed_what(owner, member):
    row = owner.add_row(cause="Old")
    member.patch(f"deviations/{row['id']}/", {"cause": "New"})
    log = owner.get("changes/").json()["results"]
    assert [change["number"] for change in log] == [1, 2, 3]
    assert [log[-1][name] for name in ("user", "label", "before", "after")] == [
        "member",
        "1",
        {"cause": "Old"},
        {"cause": "New"},
    ]


@given(st.lists(st.tuples(st.integers(0, 1000), st.integers(1, 30)), max_size=30))
def test_positions_stay_in_order_wherever_rows_are_inserted(insertions):
    places = []
    for index, count in insertions:
        index %= len(places) + 1
        places[index:index] = positions.between(
            places[index - 1] if index else None, (places[index:] or [None])[0], count
        )
    assert places == sorted(set(places))
