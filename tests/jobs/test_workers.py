"""Real servers and real workers: `hazop serve` alone, and with `hazop worker` on Redis."""

import json
import os
import signal
import subprocess
import urllib.request
import uuid
from contextlib import contextmanager, suppress

import pytest

from tests import needs
from tests.server import HAZOP, free_port, serving, wait_for

ROWS = 15_000  # enough that the worker is caught at it
LARGE = b"Deviation,Probability,Severity\n" + b"Late,0.001,Minor\n" * ROWS


class Site:
    def __init__(self, server):
        self.server, self.worker = server, None
        self.token = server.run("token", "robot", "--create").stdout.strip()
        self.has_broker = bool(server.environment["CELERY_BROKER_URL"])

    def call(self, path, body=None, content_type="application/json"):
        data = body if isinstance(body, bytes | None) else json.dumps(body).encode()
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": content_type}
        url = path if path.startswith("http") else f"{self.server.url}/api/v1/{path}"
        answer = urllib.request.urlopen(urllib.request.Request(url, data, headers), timeout=60)
        return json.load(answer) if answer.headers.get_content_type() == "application/json" else answer.read()

    def start_import(self, content):
        project = f"projects/{self.call('projects/', {'name': 'Study'})['id']}/"
        body = b'--x\r\nContent-Disposition: form-data; name="file"; filename="rows.csv"\r\n\r\n%s\r\n--x--' % content
        return project, self.call(f"{project}imports/", body, "multipart/form-data; boundary=x")

    def wait(self, job, *states, progress=0):
        return wait_for(
            lambda: (now := self.call(f"jobs/{job['id']}/"))["state"] in states and now["progress"] >= progress and now,
            120,
        )

    def start_worker(self):
        if self.has_broker:
            self.worker = subprocess.Popen(
                [HAZOP, "worker", "--concurrency", "1"], env=self.server.environment, start_new_session=True
            )

    def kill_worker(self):
        if self.has_broker:
            os.killpg(self.worker.pid, signal.SIGKILL)
            self.worker.wait()
        else:
            pkill = needs.program("procps", "pkill")
            subprocess.run([pkill, "-9", "--session", str(self.server.process.pid), "-f", "local_worker"], check=True)


@contextmanager
def redis_url():
    if url := os.environ.get("CELERY_BROKER_URL"):
        yield url
        return
    port = free_port()
    with subprocess.Popen(
        [needs.program("redis-server", "redis-server"), "--port", str(port), "--bind", "127.0.0.1", "--save", ""],
        stdout=subprocess.PIPE,
    ) as redis:
        try:
            next(line for line in redis.stdout if b"Ready to accept" in line)
            yield f"redis://127.0.0.1:{port}/0"
        finally:
            redis.kill()


@contextmanager
def no_broker():
    yield ""


@pytest.fixture(scope="module", params=[no_broker, redis_url])
def site(request, tmp_path_factory):
    settings = {"HAZOP_JOB_TIMEOUT": "5", "HAZOP_QUEUE": uuid.uuid4().hex}
    with request.param() as url, serving(tmp_path_factory.mktemp("jobs"), CELERY_BROKER_URL=url, **settings) as server:
        started = Site(server)
        started.start_worker()
        yield started
        with suppress(subprocess.CalledProcessError):
            started.kill_worker()


def test_an_import_and_a_report_run_in_the_background(site):
    project, job = site.start_import((needs.DATA / "published-rows.csv").read_bytes())
    assert site.wait(job, "done", "failed")["result"]["created"] == 2
    report = site.wait(site.call(f"{project}exports/", {"format": "pdf"}), "done", "failed")
    assert site.call(report["download"]).startswith(b"%PDF")


def test_a_killed_workers_import_is_retried_and_applied_once(site):
    project, job = site.start_import(LARGE)
    site.wait(job, "running", progress=10)
    site.kill_worker()
    assert site.call(f"{project}summary/")["rows"] == 0
    site.start_worker()
    assert site.wait(job, "done", "failed")["state"] == "done"
    assert site.call(f"{project}summary/")["rows"] == ROWS

    report = site.call(f"{project}exports/", {"format": "pdf"})
    site.wait(report, "running", progress=11)
    site.call(f"jobs/{report['id']}/cancel/", {})
    following = site.call(f"{project}exports/", {"format": "csv", "filter": {"ref": "1"}})
    assert site.wait(following, "done", "failed")["state"] == "done"
    assert site.call(f"jobs/{report['id']}/")["error"].startswith("It was cancelled")


def test_a_broker_that_is_down_fails_the_job_visibly(tmp_path):
    with serving(tmp_path, CELERY_BROKER_URL=f"redis://127.0.0.1:{free_port()}/0") as server:
        _, job = Site(server).start_import(b"Deviation\nA\n")
    assert (job["state"], "queue cannot be reached" in job["error"]) == ("failed", True)
