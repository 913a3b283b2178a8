import json
import os
import urllib.request
from pathlib import Path

import pytest
from django.core.management import call_command

from tests.server import serving


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("serve")) as started:
        yield started


def test_it_keeps_its_secret_key_over_a_restart(server):
    key, link = Path(server.environment["HAZOP_DATA_DIR"]) / "secret-key", server.setup_link
    server.stop()
    server.start()
    assert urllib.request.urlopen(link).status == 200
    assert os.name == "nt" or key.stat().st_mode & 0o077 == 0


def test_debug_is_off(server):
    with pytest.raises(urllib.error.HTTPError) as answer:
        urllib.request.urlopen(f"{server.url}/no-such-page/")
    assert b"URLconf" not in answer.value.read()


def test_a_port_in_use_gets_a_plain_message(server):
    done = server.run("serve", "--port", str(server.port))
    assert (done.returncode, "--port" in done.stderr) == (2, True)


def test_token_prints_a_working_token_alone(server):
    assert server.run("token", "robot").returncode == 2
    [token] = server.run("token", "robot", "--create").stdout.splitlines()
    request = urllib.request.Request(f"{server.url}/api/v1/projects/", headers={"Authorization": f"Bearer {token}"})
    assert json.load(urllib.request.urlopen(request))["results"] == []


def test_the_migrations_match_the_models(db, capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes" in capsys.readouterr().out
