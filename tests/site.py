"""A running server's API, its workers, and Redis."""

import os
import signal
import subprocess
from contextlib import contextmanager, nullcontext

import requests

from tests import needs
from tests.server import HAZOP, free_port, wait_for


class Site:
    def __init__(self, server, token=None):
        self.server, self.worker = server, None
        self.token = token or server.run("token", "robot", "--create").stdout.strip()
        self.has_broker = bool(server.environment["CELERY_BROKER_URL"])

    def send(self, path, body=None, method=None, **options):
        url = path if path.startswith("http") else f"{self.server.url}/api/v1/{path}"
        with requests.Session() as session:
            session.trust_env, session.headers["Authorization"] = False, f"Bearer {self.token}"
            method = method or ("GET" if body is None and not options else "POST")
            return session.request(method, url, json=body, timeout=90, **options)

    def call(self, path, body=None, method=None, **options):
        answer = self.send(path, body, method, **options)
        assert answer.ok, answer.text
        return answer.json() if answer.headers.get("Content-Type") == "application/json" else answer.content

    def start_project(self):
        return f"projects/{self.call('projects/', {'name': 'Study'})['id']}/"

    def start_import(self, content):
        project = self.start_project()
        return project, self.call(f"{project}imports/", files={"file": ("rows.csv", content)})

    def wait(self, job, *states, progress=0):
        def is_there():
            now = self.call(f"jobs/{job['id']}/")
            return now["state"] in states and now["progress"] >= progress and now

        return wait_for(is_there, 120)

    def start_worker(self, arguments=("worker", "--concurrency", "1")):
        if self.has_broker:
            self.worker = subprocess.Popen([HAZOP, *arguments], env=self.server.environment, start_new_session=True)

    def kill_worker(self):
        if self.has_broker:
            os.killpg(self.worker.pid, signal.SIGKILL)
            self.worker.wait()
        else:
            pkill = needs.program("procps", "pkill")
            subprocess.run([pkill, "-9", "--session", str(self.server.process.pid), "-f", "local_worker"], check=True)


@contextmanager
def own_redis(port=None):
    port = port or free_port()
    command = [needs.program("redis-server", "redis-server"), "--port", str(port), "--bind", "127.0.0.1", "--save", ""]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as redis:
        try:
            next(line for line in redis.stdout if b"Ready to accept" in line)
            yield f"redis://127.0.0.1:{port}/0"
        finally:
            redis.kill()


def redis_url():
    return nullcontext(url) if (url := os.environ.get("CELERY_BROKER_URL")) else own_redis()
