"""Fault trees and sampling, beside SCRAM in the same run."""

import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from xml.etree import ElementTree

import risk_engine
from benchmarks.harness import HAZOP

TRIALS, SCRAM_TRIALS = 10_000, 500  # SCRAM's time is scaled up from fewer, since each trial takes it the same
PATIENCE = 60
SAMPLED_NODES = range(5_000, 200_000)
UNCERTAIN = r'<lognormal-deviate>\g<0><float value="3"/><float value="0.95"/></lognormal-deviate>'
ROWS = """
import time, risk_engine
from benchmarks.harness import made_up_rows
inputs = risk_engine.Row.__slots__
rows = [risk_engine.Row(**{name: row[name] for name in inputs if name in row}) for row in made_up_rows(10_000)]
start = time.perf_counter()
risk_engine.simulate(rows, samples=10_000)
print(time.perf_counter() - start)
"""
# A child's peak memory starts at its parent's, so a small process stands between this one and the command.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stderr=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024, file=sys.stderr)
sys.exit(status)
"""


def measured(*command: object) -> tuple[float, float, bytes | None]:
    """Seconds, peak MiB, and the output if it succeeded in time."""
    launcher = [sys.executable, "-c", LAUNCHER, "timeout", str(PATIENCE)]
    done = subprocess.run([*launcher, *map(str, command)], capture_output=True, check=False)
    seconds, memory = map(float, done.stderr.split())
    return seconds, memory, None if done.returncode else done.stdout


def sampling(file: Path) -> tuple[float, float]:
    """Ours and SCRAM's, for the trials alone, with every event lognormal."""
    content = re.sub(r'<float value="[^"]*"/>', UNCERTAIN, file.read_text()).encode()
    results = risk_engine.analyse(risk_engine.read_open_psa({file.name: content}))
    start = time.perf_counter()
    risk_engine.sample_analyses(results, TRIALS)
    ours = time.perf_counter() - start
    with tempfile.NamedTemporaryFile(suffix=".xml") as model:
        Path(model.name).write_bytes(content)
        *_, report = measured(
            "scram", "--bdd", "--uncertainty", "true", "--num-trials", SCRAM_TRIALS, "-l", 1, model.name
        )
    theirs = ElementTree.fromstring(report or b"<a/>").findtext(".//calculation-time/uncertainty", "nan")
    return ours, float(theirs) * TRIALS / SCRAM_TRIALS


def run(folder: Path) -> None:
    print("| Tree | Ours, s | MiB | Nodes | SCRAM, s | 10,000 trials, s | SCRAM, s | Ratio |\n" + "|---" * 8 + "|")
    both, scram_total = [], 0.0
    for file in sorted(folder.glob("*.xml")):
        seconds, memory, output = measured(HAZOP, "analyse", file, "--format", "json")
        theirs, _, report = measured("scram", "--bdd", "--probability", "true", "-l", 1, file)
        nodes = (
            max(item["details"]["diagram_nodes"] for item in json.loads(output)["analyses"].values()) if output else 0
        )
        trials = (
            "{:.2f} | {:.1f} | {:.1f}".format(*(pair := sampling(file)), pair[1] / pair[0])
            if nodes in SAMPLED_NODES
            else "| |"
        )
        shown = [f"{value:.2f}" if done else "no result" for value, done in ((seconds, output), (theirs, report))]
        print(f"| {file.stem} | {shown[0]} | {memory:.0f} | {nodes:,} | {shown[1]} | {trials} |", flush=True)
        if output and report:
            both.append(str(file))
            scram_total += theirs
    script = "import sys\nfrom hazop_app.cli import main\nfor file in sys.argv[1:]: main(['analyse', file])"
    total, *_ = measured(sys.executable, "-c", script, *both)
    print(
        f"\nThe {len(both)} trees that both finish, in one process: {total:.2f} s; SCRAM {scram_total:.2f} s; ratio "
        f"{total / scram_total:.2f}"
    )
    _, memory, output = measured(sys.executable, "-c", ROWS)
    print(f"10,000 trials over 10,000 rows: {float(output or 'nan'):.2f} s, {memory:.0f} MiB")
