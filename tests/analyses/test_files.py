import csv
import json

import pytest

from hazop_app.cli import main
from hazop_app.services.examples import PAPERS_CASES
from tests.engine.analyses import FILES
from tests.figures import near
from tests.office import pdf_pages


def published(file):
    lines = csv.DictReader((FILES / "expected.tsv").read_text().splitlines(), delimiter="\t")
    return {
        line["analysis"]: near(float(line["expected"]), 5)
        for line in lines
        if line["file"] == f"{file}.yaml" and line["output"] == "value"
    }


@pytest.mark.parametrize("file", PAPERS_CASES)
def test_the_command_an_import_and_the_example_give_the_expected_values(owner, project, capsys, file):
    main(["analyse", str(FILES / f"{file}.yaml"), "--format", "json"])
    found = [{name: result["value"] for name, result in json.loads(capsys.readouterr().out)["analyses"].items()}]
    assert owner.upload((FILES / f"{file}.yaml").read_bytes(), "a.yaml")["state"] == "done"
    for _ in range(2):
        found.append({item["name"]: item["result"]["value"] for item in owner.listed("analyses/")})
        owner.open_example(file)
    expected = published(file)
    assert expected and [{name: values[name] for name in expected} for values in found] == [expected] * 3
    assert owner.get("summary/").json()["unassessed"] == 0


def test_a_bad_file_names_the_analysis_and_its_field(owner, project, tmp_path, capsys):
    text = "analyses:\n  good: {method: heart, task: F}\n  bad: {method: heart, tsk: F}\n"
    (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(SystemExit, match="2"):
        main(["analyse", str(tmp_path / "a.yaml")])
    for message in (capsys.readouterr().err, owner.upload(text, "a.yaml")["error"]):
        assert "“bad”" in message and "tsk" in message
    assert owner.listed("analyses/") == []


def test_the_download_imports_unchanged(owner):
    owner.open_example("route-spacing")
    result = owner.upload(owner.page("analyses.yaml").content, "a.yaml")["result"]
    assert (result["unchanged"], result["batch"]) == (2, None)


def test_the_report_has_each_with_its_rationale_picture_and_tables(owner, project):
    owner.add("analyses/", name="Late #call", method="heart", task="F", notes={"task": "By the checklist"})
    owner.add("analyses/", name="Defences", method="layers", frequency=1, layers={"<b>STCA": {"from": "Late #call"}})
    text = " ".join(" ".join(pdf_pages(owner.export("pdf", sections=["analyses"]))).split())
    for part in (
        "Late #call",
        "By the checklist",
        "Not checked against the original",
        "What passes each layer",
        "Passes <b>STCA",
    ):
        assert part in text
