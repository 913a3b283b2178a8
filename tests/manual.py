"""The manual's pages, as their tests read them."""

import os
import re
import subprocess
from pathlib import Path

from tests import needs
from tests.server import HAZOP

ROOT = Path(__file__).parents[1]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text_of(page))


def tables(page):
    """Each as its lines, by heading."""
    found = []
    for table in re.findall(r"(?m)(?:^\|.*\n)+", text_of(page)):
        headings, _, *lines = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()]
        found.append([dict(zip(headings, line, strict=True)) for line in lines])
    return found


def run_in_shell(commands, server, username):
    """As typed in the checkout, against that server. Returns what they print."""
    needs.program("curl", "curl")
    token = server.run("token", username, "--create").stdout.strip()
    commands = commands.replace("http://127.0.0.1:8000", server.url).replace("YOUR_USERNAME", username)
    environment = server.environment | {"TOKEN": token, "no_proxy": "127.0.0.1"}
    environment["PATH"] = os.pathsep.join([str(Path(HAZOP).parent), environment["PATH"]])
    shell = [needs.program("bash", "bash"), "-ec", commands.replace(".venv/bin/", "")]
    done = subprocess.run(shell, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout
