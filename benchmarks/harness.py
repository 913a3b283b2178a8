"""A real server on a scratch folder, and a seeded study of any size."""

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
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from http.cookiejar import CookieJar
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import psycopg

import risk_engine
from risk_engine import tables

_PASSWORD = "only-for-a-scratch-server"
SIZES = (100, 1000, 10_000)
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

    def wait(self, job: Any, state: str = "done") -> Any:
        while job["state"] in ("queued", "running"):
            time.sleep(0.05)
            job = self.call("GET", f"jobs/{job['id']}/")
        if job["state"] != state:
            raise RuntimeError(f"The job ended as {job['state']}: {job['error']}")
        return job

    def export(self, path: str, kind: str) -> bytes:
        job = self.wait(self.call("POST", f"{path}exports/", {"format": kind}))
        return self.send("GET", urlsplit(job["download"]).path)

    def log_in(self) -> None:
        """As the first account, by a session, which pages need. Studies that are then made are its own."""
        jar = CookieJar()
        opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(jar))
        opener.open(self.setup_link).close()
        form = {"username": "analyst", "password1": _PASSWORD, "password2": _PASSWORD}
        opener.open(self.setup_link, urlencode(form | {"csrfmiddlewaretoken": next(iter(jar)).value}).encode()).close()
        self.cookies = {cookie.name: cookie.value or "" for cookie in jar}
        del self.headers["Authorization"]
        self.headers |= {
            "Cookie": "; ".join(map("=".join, self.cookies.items())),
            "X-CSRFToken": self.cookies["hazop_csrf"],
        }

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
def _scratch_database(server: str) -> Iterator[str]:
    """On a PostgreSQL server. Blank stands for SQLite."""
    if not server:
        yield ""
        return
    name = f"hazop_benchmark_{os.getpid()}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(server)._replace(path=f"/{name}").geturl()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def serving(postgres: str = "", workers: int = 1) -> Iterator[Site]:
    with (
        tempfile.TemporaryDirectory() as folder,
        _scratch_database(postgres) as database,
        socket.create_server(("127.0.0.1", 0)) as probe,
    ):
        environment = os.environ | {"HAZOP_DATA_DIR": folder, "DATABASE_URL": database, "CELERY_BROKER_URL": ""}
        port, log = probe.getsockname()[1], Path(folder, "log")
        probe.close()
        token = subprocess.check_output([HAZOP, "token", "script", "--create"], env=environment, text=True).strip()
        with log.open("w") as output:
            server = subprocess.Popen(
                [HAZOP, "serve", "--port", str(port), "--workers", str(workers)], env=environment, stdout=output
            )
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


def milliseconds(work: Callable[..., object], *arguments: Any) -> float:
    start = time.perf_counter()
    work(*arguments)
    return 1000 * (time.perf_counter() - start)


def print_table(headings: Sequence[str], lines: Iterable[Sequence[str]]) -> None:
    for line in (headings, ["---"] * len(headings), *lines):
        print(f"| {' | '.join(line)} |", flush=True)
    print()
