"""A real server with two web processes, on SQLite or on DATABASE_URL, while things go wrong."""

import os
import signal
import sqlite3
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import requests

from tests.figures import near
from tests.server import free_port, installation, serving, wait_for
from tests.site import Site, own_redis

SERVE = ("serve", "--workers", "2")
TEXTS = ["deviation", "cause", "component", "detection", "recovery"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("faults"), *SERVE) as server:
        yield Site(server)


def everything(site, project, kind):
    return site.call(f"{project}{kind}/?limit=10000")["results"]


def assert_whole(site, project, per_batch):
    """Every row has its result and its entry in a log with no gap, and no batch is there in part."""
    rows, log = everything(site, project, "deviations"), everything(site, project, "changes")
    assert [item["number"] for item in log] == list(range(1, len(log) + 1))
    assert [item["object_id"] for item in log if item["kind"] == "deviation"] == [row["id"] for row in rows]
    assert len(rows) % per_batch == 0
    assert site.call(f"{project}summary/")["total_risk"] == near(len(rows) * 1.1e-7)
    return {row["deviation"] for row in rows}


@contextmanager
def writers(site, project):
    """Four clients add batches of ten rows until the block ends. Gives the batches that were acknowledged."""
    acknowledged, has_ended = [], threading.Event()

    def write(client):
        for turn in count():
            if has_ended.is_set():
                return
            with suppress(requests.RequestException):
                rows = [{"deviation": f"{client} {turn}", "probability": 0.1, "severity": "minor"}] * 10
                if site.send(f"{project}deviations/", rows).status_code == 201:
                    acknowledged.append(f"{client} {turn}")
            has_ended.wait(0.05)

    with ThreadPoolExecutor(4) as pool:
        running = [pool.submit(write, client) for client in range(4)]
        try:
            wait_for(lambda: len(acknowledged) >= 10)
            yield acknowledged
        finally:
            has_ended.set()
    assert [item.result() for item in running] == [None] * 4


def test_25_clients_edit_at_once_and_no_acknowledged_edit_is_lost(site):
    project = site.start_project()
    rows = site.call(f"{project}deviations/", [{}] * 5 + [{"comments": "0"}])
    counter = f"{project}deviations/{rows.pop()['id']}/"

    def edit(client):
        """Each has a cell of its own in a shared row, and all raise one counter."""
        for turn in range(6):
            site.call(
                f"{project}deviations/{rows[client // 5]['id']}/",
                {TEXTS[client % 5]: f"{client} {turn}", "version": 1 if turn == 0 else None},
                "PATCH",
            )
        seen = site.call(counter)
        return site.send(
            counter, {"comments": f"{client} after {seen['comments'][:20]}", "version": seen["version"]}, "PATCH"
        ).status_code

    with ThreadPoolExecutor(25) as pool:
        answers = list(pool.map(edit, range(25)))
    saved, log = everything(site, project, "deviations"), everything(site, project, "changes")
    assert [row[name] for row in saved[:5] for name in TEXTS] == [f"{client} 5" for client in range(25)]
    assert [row["version"] for row in saved] == [31] * 5 + [1 + answers.count(200)] and set(answers) <= {200, 409}
    shared = [item for item in log if item["action"] == "update" and "comments" in item["after"]]
    assert all(
        item["after"]["comments"].endswith(f"after {item['before']['comments'][:20]}".strip()) for item in shared
    )


def test_a_server_that_is_killed_mid_write_comes_back_whole(site):
    project = site.start_project()
    with writers(site, project) as acknowledged:
        os.killpg(site.server.process.pid, signal.SIGKILL)
        site.server.process.wait()
    site.server.start(*SERVE)
    assert set(acknowledged) <= assert_whole(site, project, 10)


def test_a_backup_made_during_writes_restores_to_one_moment(site, tmp_path):
    project = site.start_project()
    with writers(site, project) as acknowledged:
        before = set(acknowledged)
        assert site.server.run("backup", tmp_path / "backup.zip").returncode == 0
    with installation(tmp_path) as restored:
        assert restored.run("restore", tmp_path / "backup.zip").returncode == 0
        restored.start()
        assert before <= assert_whole(Site(restored, site.token), project, 10) < set(acknowledged)


@contextmanager
def database_away(server):
    if url := server.environment.get("DATABASE_URL"):
        import psycopg

        name = urlsplit(url).path[1:]
        with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as connection:
            connection.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
            connection.execute(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", [name]
            )
            yield
            connection.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    else:
        with closing(sqlite3.connect(Path(server.environment["HAZOP_DATA_DIR"], "hazop.sqlite3"))) as connection:
            connection.execute("BEGIN EXCLUSIVE")
            yield


def test_with_the_database_or_the_broker_away_users_are_told_and_service_resumes(tmp_path):
    port = free_port()
    settings = {"CELERY_BROKER_URL": f"redis://127.0.0.1:{port}/0", "HAZOP_QUEUE": uuid.uuid4().hex}
    with serving(tmp_path, HAZOP_DATABASE_TIMEOUT="2", HAZOP_WORKER_TIMEOUT="5", **settings) as server:
        site = Site(server)
        project = site.start_project()
        with database_away(server):
            answer = site.send(f"{project}deviations/", {})
            assert (answer.status_code, "database cannot be reached" in answer.json()["detail"]) == (503, True)
            account = {"username": "a", "password1": "mixed-approach-9", "password2": "mixed-approach-9"}
            token = "x" * 32
            page = site.send(
                server.setup_link, data=account | {"csrfmiddlewaretoken": token}, cookies={"hazop_csrf": token}
            )
            assert (page.status_code, "database cannot be reached" in page.text) == (503, True)
        assert site.call(f"{project}deviations/", {})["ref"] == "1"

        def export():
            return site.wait(site.call(f"{project}exports/", {"format": "csv"}), "done", "failed")

        site.start_worker()
        try:
            with own_redis(port):
                assert export()["state"] == "done"
            assert "queue cannot be reached" in export()["error"]
            assert site.call(f"{project}deviations/", {})["ref"] == "2"
            with own_redis(port):
                assert export()["state"] == "done"
        finally:
            site.kill_worker()
