import json
from itertools import permutations

import pytest
import yaml
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from hazop_app.formats.argument import read_argument
from hazop_app.formats.study import Frame, ProcedureEntry
from hazop_app.models import Project
from hazop_app.safety_case.editing import first_argument, replaced
from tests import needs
from tests.office import pdf_pages
from tests.safety_case.test_procedures import texts

GOOD = {"probability": 1e-15, "severity": "catastrophic"}
EXAMPLES = needs.ROOT.parent / "shared" / "gsn"


def result(person, argument):
    return person.get(f"arguments/{argument['id']}/").json()["result"]


def citing(person, **evidence):
    return person.add(
        "arguments/", name=str(evidence), nodes={"G1": {"supported_by": ["Sn1"]}, "Sn1": {"evidence": evidence}}
    )


@pytest.fixture
def case(owner, project):
    procedure = owner.add("procedures/", name="ILS")["id"]
    row = owner.add_row(step=owner.add("steps/", procedure=procedure, name="Clear")["id"], **GOOD)
    return owner.add("arguments/generate/", name="Case"), row


def test_one_unacceptable_row_makes_the_top_goal_unsupported_with_the_path(owner, case):
    argument, row = case
    assert (argument["result"]["status"], argument["result"]["problems"]) == ("supported", [])
    owner.patch(f"deviations/{row['id']}/", {"probability": 0.1})
    found = result(owner, argument)
    assert (found["statuses"]["G1"], found["status"]) == ("unsupported", "unsupported")
    assert (["G1", "S1", "G2", "Sn1"], [row["ref"]]) in [(cause["path"], cause["refs"]) for cause in found["causes"]]
    assert "Unsupported" in texts(owner.get(f"arguments/{argument['id']}/diagram.svg").content)


@pytest.mark.parametrize(
    ("cells", "mitigation", "status"),
    [
        ({"severity": None}, None, "incomplete"),
        ({"probability": 1e-9}, None, "incomplete"),
        ({"probability": 1e-9}, "in_place", "supported"),
        ({"probability": 1e-6}, "proposed", "incomplete"),
        ({"probability": 1e-6}, "rejected", "unsupported"),
        ({"probability": None, "likelihood_class": "frequent"}, None, "unsupported"),
    ],
)
def test_what_a_row_counts_for(owner, case, cells, mitigation, status):
    listed = (
        [owner.add("mitigations/", name="A", failure_probability=0.01, status=mitigation)["id"]] if mitigation else []
    )
    owner.add_row(**GOOD | cells, step=case[1]["step"], mitigations=listed)
    assert result(owner, case[0])["statuses"]["Sn1"] == status


def test_rows_that_are_tolerable_alone_may_not_be_together(owner, project):
    rows = [owner.add_row(probability=6e-8, severity="catastrophic") for _ in range(2)]
    for row in rows:
        owner.add(f"deviations/{row['id']}/acceptance/", reason="Tolerable")
    one, both = citing(owner, kind="rows", refs=["1"]), citing(owner, kind="rows", refs=["1", "2"])
    assert (one["result"]["status"], both["result"]["status"]) == ("supported", "unsupported")
    owner.delete(f"deviations/{rows[0]['id']}/")
    assert [result(owner, item)["status"] for item in (one, both)] == ["incomplete"] * 2


def test_a_step_that_nobody_looked_at_is_no_support(owner, case):
    step = owner.add("steps/", procedure=owner.listed("procedures/")[0]["id"], name="Land")["id"]
    assert result(owner, case[0])["status"] == "incomplete"
    owner.add("not-credible/", step=step, guide_word="No action", reason="Gravity")
    assert result(owner, case[0])["status"] == "supported"


def test_an_analysis_an_action_and_a_document_as_evidence(owner, project):
    owner.add("analyses/", name="A", method="layers", frequency=1, layers={"One": 0.1})
    action = owner.add("actions/", name="Train")["id"]
    cited = [
        citing(owner, kind="analysis", analysis="A"),
        citing(owner, kind="action", action=action),
        citing(owner, kind="document", title="Test"),
    ]
    assert [item["result"]["status"] for item in cited] == ["incomplete"] * 3
    for target, state, status in [(0.2, "done", "supported"), (0.01, "cancelled", "unsupported")]:
        owner.patch(f"analyses/{owner.listed('analyses/')[0]['name']}/", {"target": target, "name": state})
        owner.patch(f"actions/{action}/", {"status": state, "evidence": "So it is", "name": state})
        assert [result(owner, item)["status"] for item in cited[:2]] == [status] * 2
    assert citing(owner, kind="document", title="Test", is_checked=True)["result"]["status"] == "supported"


def test_cycles_orphans_and_wrong_links_are_found_and_are_no_support(owner, project):
    proof = {"evidence": {"kind": "document", "title": "Test", "is_checked": True}}
    nodes = {
        "G1": {"supported_by": ["G2", "G4", "G5"]},
        "G2": {"supported_by": ["G3", "Sn1"]},
        "G3": {"supported_by": ["G2"]},
        "G4": {"supported_by": ["Sn1", "C1"]},
        "G5": {"supported_by": ["Sn1", "G9"]},
        "Sn1": proof,
        "C1": {},
    }
    found = owner.add("arguments/", name="Bad", nodes=nodes)["result"]
    assert sorted(problem["kind"] for problem in found["problems"]) == ["cycle", "missing", "orphan", "wrong_link"]
    assert [key for key, status in found["statuses"].items() if status == "supported"] == ["Sn1"]


@pytest.mark.parametrize(
    ("nodes", "path"),
    [
        ({"G1": {"txt": "A"}}, "nodes.G1.txt"),
        ({"X1": {}}, "nodes.X1.kind"),
        ({"Sn1": {"evidence": {"kind": "rows", "refs": ["9"]}}}, "nodes.Sn1.evidence"),
        ({"Sn1": {"evidence": {"kind": "study", "refs": ["9"]}}}, "nodes.Sn1.evidence"),
        ({f"G{number}": {} for number in range(501)}, "nodes"),
    ],
)
def test_bad_input_names_its_place(owner, project, nodes, path):
    assert list(owner.post("arguments/", {"name": "A", "nodes": nodes}).json()) == [path]


INDEX = """
module: {name: Main, brief: The whole, uses: [parts/tower.gsn.yaml]}
G1:
  text: |
    管制は安全 <b>
    no
  supportedBy: [Tower]
  horizontalIndex: {absolute: last}
"""
TOWER = """
module:
  name: Tower
Tower: {text: "1.10", nodeType: Goal, undeveloped: true, classes: [red], url: https://example.org}
"""


@pytest.mark.parametrize("together", [True, False])
def test_modules_import_together_or_one_by_one_and_export_with_every_key(owner, project, together):
    files = [SimpleUploadedFile("index.gsn.yaml", INDEX.encode()), SimpleUploadedFile("tower.gsn.yaml", TOWER.encode())]
    for sent in [files] if together else files:
        owner.post("imports/", {"file": sent}, format="multipart")
    [argument] = owner.listed("arguments/")
    assert (argument["name"], argument["result"]["problems"]) == ("Main", [])
    exported = [
        yaml.safe_load(owner.get(f"arguments/{argument['id']}/gsn.yaml?module={file.name}").content) for file in files
    ]
    expected = [yaml.safe_load(INDEX), yaml.safe_load(TOWER)]
    expected[0]["G1"]["text"] = expected[0]["G1"]["text"].strip()
    assert exported == expected


@pytest.mark.skipif(not EXAMPLES.is_dir(), reason="The examples of gsn2x are not in ../shared/gsn.")
def test_the_examples_of_gsn2x(owner, project):
    for files in ([EXAMPLES / "example.gsn.yaml"], sorted((EXAMPLES / "modular").iterdir())):
        owner.post(
            "imports/",
            {"file": [SimpleUploadedFile(file.name, file.read_bytes()) for file in files]},
            format="multipart",
        )
    listed = owner.listed("arguments/")
    assert [(item["name"], len(item["nodes"])) for item in listed] == [("example", 20), ("Main", 8), ("Sub2", 2)]
    original = yaml.safe_load((EXAMPLES / "example.gsn.yaml").read_text())
    assert yaml.safe_load(owner.get(f"arguments/{listed[0]['id']}/gsn.yaml").content) == {
        key: node | {"text": node["text"].strip()} for key, node in original.items()
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("G1:\n text: A\nG1:\n text: B", "Line 3"),
        ("X1:\n text: A", "X1: An id starts with"),
        ("G1:\n text: [A]", "G1.text"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(owner, project, text, message):
    assert message in owner.upload(text, "a.yaml")["error"]


def test_a_defeated_goal_of_a_file_is_unsupported(owner, project):
    owner.upload("G1:\n text: A\n defeated: true\nCSn1:\n text: B\n challenges: G1\n", "a.yaml")
    assert owner.listed("arguments/")[0]["result"]["status"] == "unsupported"


def whole(person):
    archive = json.loads(person.export("archive"))
    return archive["procedures"], archive["arguments"], [item["result"] for item in person.listed("arguments/")]


def test_the_example_survives_a_copy_an_archive_a_file_and_a_revision(owner):
    owner.open_example()
    original, archive = whole(owner), owner.export("archive")
    assert original[2][0]["problems"] == [] and set(original[2][0]["statuses"].values()) >= {"supported", "incomplete"}
    assert original[2][0]["statuses"]["Sn3"] == "supported"
    assert (
        owner.upload(owner.get(f"arguments/{owner.listed('arguments/')[0]['id']}/gsn.yaml").content, "a.yaml")[
            "result"
        ]["problems"]
        == []
    )
    assert whole(owner)[2] == original[2]

    revision = owner.add("revisions/", name="First")["id"]
    owner.patch(f"deviations/{owner.rows()[0]['id']}/", {"probability": 1, "severity": "catastrophic"})
    frozen = " ".join(" ".join(pdf_pages(owner.export("pdf", revision=revision, sections=["arguments"]))).split())
    assert f"acceptably safe” is {original[2][0]['status']}" in frozen and "Site acceptance test" in frozen
    assert "Is the spacing holding?" in owner.page("revisions/1/diagrams/").text

    owner.start_project()
    owner.upload(archive)
    assert whole(owner) == original
    owner.project = Project.objects.get(pk=owner.add("copy/", name="Next")["id"])
    assert whole(owner) == original


def test_two_people_edit_different_nodes_but_not_the_same_one(owner, member, case):
    path = f"arguments/{case[0]['id']}/"
    seen = {key: owner.page(f"{path}?node={key}").context["seen"] for key in ("G1", "G2")}

    def save(person, key, text):
        return person.submit(
            path, {"node": key, "id": key, "kind": "goal", "text": text, "seen": seen[key], "action": "save"}
        ).text

    save(member, "G1", "Theirs")
    save(owner, "G2", "Mine")
    assert "Someone has changed G1 to “Theirs”" in save(owner, "G1", "Late")
    assert [owner.get(path).json()["nodes"][key]["text"] for key in seen] == ["Theirs", "Mine"]


def test_a_total_that_needs_a_planned_mitigation_is_no_support(owner):
    # 150 acceptable rows of 9e-12 make 1.35e-9 today, which is over the limit, and 1.35e-10 after the mitigation.
    owner.start_project(acceptable_limit=1e-11, unacceptable_limit=1e-9)
    planned = owner.add("mitigations/", name="Alert", failure_probability=0.1, status="proposed")["id"]
    owner.post("deviations/", [{"probability": 9e-12, "severity": "catastrophic", "mitigations": [planned]}] * 150)
    argument = citing(owner, kind="study")
    assert [cause["text"] for cause in argument["result"]["causes"]] == [
        "The total leans on a mitigation that is not in place."
    ]
    owner.patch(f"mitigations/{planned}/", {"status": "in_place"})
    assert result(owner, argument)["status"] == "supported"


def test_a_procedure_added_later_keeps_the_top_goal_from_being_supported(owner, case):
    owner.add("procedures/", name="Go-around")
    assert result(owner, case[0])["status"] == "incomplete"


def test_what_a_generated_argument_leaves_out_is_an_undeveloped_goal():
    frame = Frame(procedures=[ProcedureEntry(f"Route {number}", "", ()) for number in range(103)])
    nodes = first_argument(frame, "Case").nodes.values()
    assert [node.text for node in nodes if node.undeveloped] == ["The same holds for the other 3"]


SOUND = {
    "G1": {"supported_by": ["Sn1"], "in_context_of": ["A1"]},
    "A1": {},
    "Sn1": {"evidence": {"kind": "document", "title": "Trial", "is_checked": True}},
}


@pytest.mark.parametrize(
    ("key", "extra", "status"),
    [
        ("A1", {"defeated": "yes"}, "unsupported"),
        ("A1", {"defeated": "no"}, "supported"),
        ("G2", {"challenges": "A1"}, "incomplete"),
        ("G2", {"challenges": ["Sn1"]}, "incomplete"),
        ("G2", {"challenges": "G1->Sn1"}, "incomplete"),
        ("G2", {"challenges": "G1", "defeated": True}, "supported"),
    ],
)
def test_challenges_and_defeats_however_they_are_written(owner, project, key, extra, status):
    assert owner.add("arguments/", name="A", nodes=SOUND | {key: {"extra": extra}})["result"]["status"] == status


def test_a_new_id_does_not_shake_off_a_challenge():
    argument = read_argument({"name": "A", "nodes": SOUND | {"G2": {"extra": {"challenges": "G1 -> Sn1"}}}})
    assert replaced(argument, "G1", "Top", argument.nodes["G1"]).nodes["G2"].challenged == ["Top", "Sn1"]


CHAIN = {
    "a.yaml": "module: {name: Whole, uses: [b.yaml]}\nG1:\n text: Safe\n supportedBy: [G2]\n",
    "b.yaml": "module: {name: Part, uses: [c.yaml]}\nG2:\n text: Tried\n supportedBy: [Sn1]\n",
    "c.yaml": "Sn1:\n text: Trial\n",
}


@pytest.mark.parametrize("order", list(permutations(CHAIN)))
def test_modules_join_in_any_order(owner, project, order):
    for name in order:
        assert owner.upload(CHAIN[name], name)["state"] == "done"
    assert [(item["name"], sorted(item["nodes"])) for item in owner.listed("arguments/")] == [
        ("Whole", ["G1", "G2", "Sn1"])
    ]


def test_a_file_imported_again_keeps_the_evidence_of_unchanged_solutions(owner, project):
    owner.add("arguments/", name="a", nodes={key: SOUND["Sn1"] | {"text": "Trial"} for key in ("Sn1", "Sn2")})
    owner.upload("Sn1:\n text: Trial\nSn2:\n text: Audit\n", "a.yaml")
    assert ["evidence" in node for node in owner.listed("arguments/")[0]["nodes"].values()] == [True, False]


def test_the_message_after_an_import_counts_the_problems_that_it_leaves_out(owner, project):
    job = owner.upload("".join(f"C{number}:\n text: Loose\n" for number in range(8)), "a.yaml")
    page = owner.browser.get(reverse("job", args=[project.pk, job["id"]]), follow=True)
    assert "And 3 more problems" in page.text


def test_undoing_an_import_gives_back_the_module_that_it_took_in(owner, project):
    owner.upload(CHAIN["c.yaml"], "c.yaml")
    batch = owner.upload(CHAIN["b.yaml"], "b.yaml")["result"]["batch"]
    owner.submit(reverse("undo", args=[project.pk, batch]), {})
    assert [(item["name"], list(item["nodes"])) for item in owner.listed("arguments/")] == [("c", ["Sn1"])]
