import csv
import math
import subprocess
from itertools import groupby
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings

from risk_engine import AnalysisError, analyse, cut_sets, read_open_psa, sample_analyses, write_open_psa
from tests import needs
from tests.engine.analyses import definitions
from tests.figures import near
from tests.trees.random_trees import trees
from tests.trees.test_event_trees import TREE, powered

MODELS = needs.ROOT.parent / "shared" / "open-psa"
SLOW = ("das9701", "nus9601")  # the benchmark has them


@pytest.mark.skipif(not MODELS.is_dir(), reason="The models of other authors are not in ../shared/open-psa.")
def test_the_published_models_give_scrams_results():
    table = csv.DictReader((MODELS / "expected.tsv").read_text().splitlines(), delimiter="\t")
    for files, lines in groupby(table, lambda line: line["files"]):
        contents = {name: (MODELS / name).read_bytes() for name in files.split()}
        if "HIPPS" in files:
            with pytest.raises(AnalysisError, match="line 46: <periodic-test> is not supported"):
                read_open_psa(contents)
        elif not any(name in files for name in SLOW):
            results = analyse(read_open_psa(contents))
            for line in lines:
                name, _, output = line["name"].partition("/")
                assert results[name].output(output).value == near(float(line["probability"]), 5), line
                assert not line["minimal_cut_sets"] or cut_sets(results, name)["count"] == int(line["minimal_cut_sets"])


def scram(content, folder):
    """The probability of each top gate and sequence."""
    (folder / "model.xml").write_bytes(content)
    done = subprocess.run(
        [needs.program("scram", "scram"), "--bdd", "--ccf", "true", "--probability", "true", folder / "model.xml"],
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr
    report = ElementTree.fromstring(done.stdout)
    found = [*report.iter("sum-of-products"), *report.iter("sequence")]
    return {item.get("name"): float(item.get("value") or item.get("probability")) for item in found}


@settings(max_examples=40)
@given(trees())
def test_scram_and_we_read_a_random_export_alike(tmp_path_factory, tree):
    results = analyse({"it": tree})
    content = write_open_psa(results, "it")
    assert analyse(read_open_psa({"": content}))[tree["top"]].value == near(results["it"].value)
    assert scram(content, tmp_path_factory.mktemp("scram"))[tree["top"]] == pytest.approx(
        results["it"].value, rel=1e-5, abs=1e-15
    )


RICH = {
    "method": "fault_tree",
    "top": "T",
    "gates": {"T": {"or": ["管制官", "2 pumps", "R"]}, "2 pumps": {"at_least": 2, "of": ["P1", "P2", "P3"]}},
    "events": {
        "管制官": {"distribution": "lognormal", "median": 0.01, "error_factor": 10},
        "R": {"rate": {"parameter": "λ"}},
    }
    | dict.fromkeys(["P1", "P2", "P3"], 0.05),
    "labels": {"T": "<Loss> & \x01more"},
    "mission_time": 100,
    "parameters": {"λ": {"distribution": "lognormal_by_mean", "mean": 1e-4, "error_factor": 3}},
    "common_cause": {"Pumps": {"model": "mgl", "members": ["P1", "P2", "P3"], "factors": [0.1, 0.3]}},
}


@pytest.mark.parametrize(
    "analyses",
    [
        {"it": RICH},
        {
            "first": powered("Radar"),
            "second": powered("Radio"),
            "it": TREE | {"frequency": 0.5, "shared_events": ["Power"]},
        },
        {"first": RICH, "second": RICH, "it": TREE | {"frequency": 0.5}},
        definitions("lost-separation"),
    ],
    ids=["fault tree", "shared event", "twins", "Sun"],
)
def test_scram_agrees_with_an_export_and_it_reads_back(tmp_path, analyses):
    results = analyse(analyses)
    name, ours = list(results.items())[-1]
    content = write_open_psa(results, name)
    expected = {key: near(value, 5) for key, value in ours.outputs.items() if key != "risk"} or {
        "T": near(ours.value, 5)
    }
    assert {key: value for key, value in scram(content, tmp_path).items() if key in expected} == expected
    again = list(analyse(read_open_psa({"": content})).values())[-1]
    assert (again.value, again.outputs) == (near(ours.value), pytest.approx(ours.outputs, rel=1e-9, abs=0))


def model(inside, gate='<or><event name="A"/></or>'):
    tree = f'<define-fault-tree name="F"><define-gate name="T">{gate}</define-gate>\n{inside}</define-fault-tree>'
    return f"<opsa-mef>\n{tree}</opsa-mef>".encode()


def event(expression):
    return f'<define-basic-event name="A">{expression}</define-basic-event>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (model(event("<periodic-test/>")), "a.xml, line 3: <periodic-test> is not supported"),
        (
            model(event('<float value="2"/>')),
            "line 3: <define-basic-event> “A” cannot be used. A probability from 0 to 1",
        ),
        (model(event('<float value="x"/>')), "line 3: <float> gives no number"),
        (model(event("")), "line 3: .* has no probability"),
        (model(""), "line 2: <event> “A” refers to .* not defined"),
        (model(event('<float value="0.1"/>') * 2), "defined twice"),
        (model("", '<or><gate name="T"/></or>'), "line 2: .* cycle"),
        (
            model(event('<neg><uniform-deviate><int value="0"/><int value="1"/></uniform-deviate></neg>')),
            "is uncertain",
        ),
        (model("", '<atleast min="1" max="1"><event name="A"/></atleast>'), "line 2: <atleast> has the attribute max"),
        (model(event('<float value="0.1"><float value="2"/></float>')), "not supported within <float>"),
        (model("").replace(b'name="T"', b'name="T" role="local"'), "public or private"),
        (model(event('<float value="0.1"/>'), '<null><event name="A"/><event name="A"/></null>'), "needs one element"),
        (model("")[:-5], "not valid XML"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><opsa-mef/>', "ENTITY"),
        (b"<html/>", "not the start of an Open-PSA model"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_used_is_refused_by_name_and_line(content, message):
    with pytest.raises(AnalysisError, match=message):
        read_open_psa({"a.xml": content})


def test_a_fork_of_three_paths_and_a_sequence_named_like_an_event():
    paths = "".join(
        f'<path state="{name}"><collect-expression><float value="{chance}"/></collect-expression>'
        f'<sequence name="{name}"/></path>'
        for name, chance in {"A": 0.2, "B": 0.3, "C": 0.5}.items()
    )
    sequences = "".join(f'<define-sequence name="{name}"/>' for name in "ABC")
    text = f"""<opsa-mef><define-initiating-event name="I" event-tree="E"/><define-event-tree name="E">{sequences}
        <initial-state><fork functional-event="F">{paths}</fork></initial-state></define-event-tree></opsa-mef>"""
    assert analyse(read_open_psa({"": text.encode()}))["I"].outputs == pytest.approx({"A": 0.2, "B": 0.3, "C": 0.5})
    with pytest.raises(AnalysisError, match=r"add up to 1\.1"):
        read_open_psa({"": text.replace("0.5", "0.6").encode()})
    formulas = text.replace("expression", "formula").replace('float value="0.2"', 'event name="A"')
    formulas = formulas.replace('float value="0.3"', 'gate name="T"').replace(
        'float value="0.5"', 'constant value="true"'
    )
    found = analyse(
        read_open_psa(
            {"a": formulas.encode(), "b": model(event('<float value="0.1"/>'), '<not><event name="A"/></not>')}
        )
    )
    assert found["I"].outputs == pytest.approx({"A": 0.1, "B": 0.9, "C": 1})


def yearly(unit, time="<system-mission-time/>"):
    rate = f'<define-parameter name="R" unit="{unit}"><float value="0.001"/></define-parameter>'
    years = '<define-parameter name="Y" unit="years"><float value="2"/></define-parameter>'
    return model(rate + years + event(f'<exponential><parameter name="R"/>{time}</exponential>'))


def test_a_rate_and_a_time_need_one_unit():
    in_years = '<parameter name="Y"/>'
    assert analyse(read_open_psa({"": yearly("years-1", in_years)}))["T"].value == near(1 - math.exp(-0.002))
    for content in (yearly("years-1"), yearly("fit"), yearly("hours-1", in_years)):
        with pytest.raises(AnalysisError, match=r"Line 3: <exponential> .* Units are not converted"):
            read_open_psa({"": content})


def fork(formula, works, fails):
    paths = [("works", f"<not>{formula}</not>", works), ("fails", formula, fails)]
    inside = "".join(f'<path state="{a}"><collect-formula>{b}</collect-formula>{c}</path>' for a, b, c in paths)
    return f'<fork functional-event="F">{inside}</fork>'


GOOD, BAD = '<sequence name="Good"/>', '<sequence name="Bad"/>'


def initiated(start, inside="", probability='<float value="0.1"/>'):
    return f"""<opsa-mef><define-initiating-event name="I" event-tree="E">{inside}</define-initiating-event>
        <define-event-tree name="E"><define-sequence name="Good"/><define-sequence name="Bad"/>
        <initial-state>{start}</initial-state></define-event-tree><model-data>{event(probability)}
        <define-basic-event name="Half"><float value="0.5"/></define-basic-event></model-data></opsa-mef>""".encode()


def test_an_initiating_frequency_is_used_or_refused_and_another_programs_attribute_moves_nothing():
    start = fork('<event name="A"/>', GOOD, BAD)
    ours = '<attributes><attribute name="initiating-frequency" value="30"/></attributes>'
    for inside, expected in [(ours, 3), (ours.replace("initiating-", ""), 0.1)]:
        assert analyse(read_open_psa({"": initiated(start, inside)}))["I"].outputs["Bad"] == near(expected)
    with pytest.raises(AnalysisError, match="initiating-frequency only if"):
        read_open_psa({"": initiated(f'<collect-formula><event name="Half"/></collect-formula>{start}', ours)})
    with pytest.raises(AnalysisError, match="<basic-event> “Half” is not supported within <define-initiating-event>"):
        read_open_psa({"": initiated(start, '<basic-event name="Half"/>')})


def test_an_uncertain_event_has_one_draw_on_paths_that_never_meet():
    either, both = (fork(f'<{kind}><event name="A"/></{kind}>', GOOD, BAD) for kind in ("or", "and"))
    uniform = '<uniform-deviate><float value="0"/><float value="1"/></uniform-deviate>'
    results = analyse(read_open_psa({"": initiated(fork('<event name="Half"/>', either, both), "", uniform)}))
    assert sample_analyses(results)["I"].p95 == pytest.approx(0.95, abs=0.01)  # the mean of two draws has 0.84


def test_a_gate_named_like_a_shared_event_stays_a_gate_in_the_export(tmp_path):
    second = powered("Radio") | {"gates": {"T": {"or": ["Power"]}, "Power": {"not": ["Radio"]}}}
    second["events"] = {"Radio": 0.1}
    tree = TREE | {"frequency": 1, "shared_events": ["Power"]}
    results = analyse({"first": powered("Radar"), "second": second, "it": tree})
    assert scram(write_open_psa(results, "it"), tmp_path)["crash"] == near(0.109 * 0.9, 5)
