"""A real server on a scratch folder, and a seeded study of any size. DATABASE_URL chooses the database."""

import http.client
import json
import os
import random
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import risk_engine
from risk_engine import tables

HAZOP = str(Path(sys.executable).with_name("hazop"))


class Site:
    def __init__(self, port: int, token: str, setup_link: str, process: int) -> None:
        self.url, self.setup_link, self.process = f"http://127.0.0.1:{port}", setup_link, process
        self.headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        self._port = port

    def send(self, method: str, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> bytes:
        connection = http.client.HTTPConnection("127.0.0.1", self._port)
        connection.request(method, path, body, self.headers | (headers or {}))
        response = connection.getresponse()
        content = response.read()
        connection.close()
        if response.status >= 300:
            raise RuntimeError(f"{method} {path}: {response.status} {content[:300]!r}")
        return content

    def call(self, method: str, path: str, data: Any = None) -> Any:
        return json.loads(self.send(method, f"/api/v1/{path}", None if data is None else json.dumps(data).encode()))

    def study(self, size: int) -> tuple[str, list[int]]:
        """The project's path in the API, and its rows' ids."""
        path = f"projects/{self.call('POST', 'projects/', {'name': f'{size} rows'})['id']}/"
        procedures = [self.call("POST", f"{path}procedures/", {"name": f"Procedure {n}"})["id"] for n in range(1, 6)]
        steps = [
            self.call("POST", f"{path}steps/", {"procedure": procedure, "name": f"Step {number}"})["id"]
            for procedure in procedures
            for number in range(1, 7)
        ]
        mitigations = [
            self.call("POST", f"{path}mitigations/", {"name": f"Barrier {n}", "failure_probability": 0.1})["id"]
            for n in range(1, 21)
        ]
        rows = [
            row | {"step": steps[index * len(steps) // size], "mitigations": [mitigations[index % 20]]}
            for index, row in enumerate(made_up_rows(size))
        ]
        return path, [row["id"] for row in self.call("POST", f"{path}deviations/", rows)]


def made_up_rows(count: int) -> Iterator[dict[str, Any]]:
    chance, library = random.Random(1), risk_engine.builtin_library()
    phrases = [cause for group in tables.read_yaml("causes") for cause in group["causes"]]
    for number in range(count):
        texts = ("cause", "local_effect", "system_effect", "detection", "recovery")
        yield {name: chance.choice(phrases) for name in texts} | {
            "deviation": f"{chance.choice(phrases)}, then {chance.choice(phrases).lower()} ({number})",
            "guide_word": "No action",
            "hep": chance.choice(list(library.heps)),
            "psfs": chance.sample(list(library.psfs), 2),
            "precondition_rate": float(f"{10 ** chance.uniform(-7, 0):.2g}"),
            "severity": chance.choice(risk_engine.Criteria().severities).key,
        }


@contextmanager
def serving() -> Iterator[Site]:
    with tempfile.TemporaryDirectory() as folder, socket.create_server(("127.0.0.1", 0)) as probe:
        port, environment, log = probe.getsockname()[1], os.environ | {"HAZOP_DATA_DIR": folder}, Path(folder, "log")
        probe.close()
        token = subprocess.check_output([HAZOP, "token", "script", "--create"], env=environment, text=True).strip()
        with log.open("w") as output:
            server = subprocess.Popen([HAZOP, "serve", "--port", str(port)], env=environment, stdout=output)
        try:
            while server.poll() is None:
                with suppress(OSError):
                    Site(port, token, "", server.pid).send("GET", "/healthz")
                    break
                time.sleep(0.1)
            yield Site(port, token, "".join(re.findall(r"http\S+/setup/\S+", log.read_text())), server.pid)
        finally:
            server.terminate()
            server.wait()


def percentile(values: list[float], share: float) -> float:
    return sorted(values)[min(len(values) - 1, int(share * len(values)))]
