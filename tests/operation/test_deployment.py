"""There may be no Docker engine, so the files are validated, and their commands and settings run without it."""

import os
import re
import subprocess
import sys
import tempfile
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

from tests import needs
from tests.server import Server, installation, wait_for
from tests.site import Site, redis_url

PUBLIC = "https://hazop.example.org"


def composed(**given):
    with tempfile.NamedTemporaryFile() as empty:  # in place of any .env in the checkout
        command = [needs.program("docker-compose", "docker-compose"), "--env-file", empty.name, "config"]
        environment = {"PATH": os.environ["PATH"]} | given
        return subprocess.run(command, cwd=needs.ROOT, env=environment, capture_output=True, text=True)


@pytest.fixture(scope="module")
def services():
    done = composed(POSTGRES_PASSWORD="chosen", HAZOP_URL=PUBLIC)
    assert done.returncode == 0, done.stderr
    return yaml.safe_load(done.stdout)["services"]


def test_the_compose_file_is_valid_and_has_no_built_in_secret(services):
    assert set(services) == {"web", "worker", "postgres", "redis"}
    assert all(service["healthcheck"]["test"] and service["volumes"] for service in services.values())
    assert "POSTGRES_PASSWORD" in composed().stderr
    assert re.findall(r"^USER (\w+)", (needs.ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["hazop"]


@pytest.fixture
def broker():
    with redis_url() as url:
        yield url


def test_its_commands_work_behind_a_tls_proxy_with_two_servers_and_two_workers(services, broker, tmp_path):
    web, worker = services["web"], services["worker"]
    settings = {name: value for name, value in web["environment"].items() if name.startswith("HAZOP_")}
    settings |= {"CELERY_BROKER_URL": broker, "HAZOP_QUEUE": uuid.uuid4().hex}
    command = [part.replace("0.0.0.0", "127.0.0.1") for part in web["command"][1:]]
    with installation(tmp_path, **settings) as first:
        second = Server(tmp_path / "second", first.environment)
        with ThreadPoolExecutor() as pool:  # both find an empty database
            list(pool.map(lambda server: server.start(*command), (first, second)))
        one = Site(first)
        other = Site(second, one.token)
        try:
            assert first.run(*worker["healthcheck"]["test"][2:]).returncode == 2
            for site in (one, other):
                site.start_worker(worker["command"][1:])
            check = web["healthcheck"]["test"][-1].replace("8000", str(first.port))
            assert subprocess.run([sys.executable, "-c", check]).returncode == 0

            proxied = {"headers": {"X-Forwarded-Proto": "https", "Host": "hazop.example.org"}}
            plain = one.send("projects/", method="GET", allow_redirects=False)
            assert plain.headers["Location"] == f"{PUBLIC}/api/v1/projects/"
            page = one.send(f"{first.url}/login/", method="GET", **proxied)
            assert "Secure" in page.headers["Set-Cookie"] and page.headers["Strict-Transport-Security"]
            project = f"projects/{one.call('projects/', {'name': 'Study'}, **proxied)['id']}/"
            job = other.call(f"{project}imports/", files={"file": ("a.csv", b"Deviation\nLate\n")}, **proxied)
            wait_for(lambda: one.call(f"jobs/{job['id']}/", method="GET", **proxied)["state"] == "done")
            assert one.call(f"{project}summary/", method="GET", **proxied)["rows"] == 1
            assert first.run(*worker["healthcheck"]["test"][2:]).returncode == 0
        finally:
            second.stop()
            for site in (one, other):
                if site.worker:
                    site.kill_worker()


def test_the_deployment_check_is_clean_behind_a_tls_proxy(tmp_path):
    with installation(tmp_path, HAZOP_URL=PUBLIC) as server:
        done = server.run("manage", "check", "--deploy")
    assert (done.stdout.strip(), done.stderr) == ("System check identified no issues (0 silenced).", "")


@pytest.mark.parametrize("path", ["/", "/api/v1/docs/"])
def test_pages_allow_no_inline_or_foreign_code(owner, path):
    policy = owner.browser.get(path)["Content-Security-Policy"]
    assert policy.startswith("default-src 'self';") and not re.search("unsafe|http|\\*", policy)
