"""What each release stored opens whole in this one. The fixtures of a release are never made again."""

import gzip
import json
import zipfile

import pytest

from tests.needs import DATA
from tests.releases.contents import answers, assert_holds
from tests.server import Server, installation
from tests.site import Site

RELEASES = sorted(DATA.glob("release-*"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def unpacked(path):
    return gzip.decompress(path.read_bytes())


def assert_serves(server, release):
    server.start()
    site = Site(server)
    assert_holds(answers(site), json.loads(unpacked(release / "answers.json.gz")))
    assert site.call("projects/1/deviations/", {})["ref"] == "36"
    assert site.start_project() == "projects/2/"


@each_release
def test_its_database_is_migrated_and_served(release, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "hazop.sqlite3").write_bytes(unpacked(release / "database.sqlite3.gz"))
    server = Server(tmp_path, {"DATABASE_URL": "", "CELERY_BROKER_URL": ""})
    try:
        assert_serves(server, release)
    finally:
        server.stop()


@each_release
def test_its_backup_from_sqlite_restores_into_this_database_but_overwrites_nothing(release, tmp_path):
    whole = (release / "backup.zip").read_bytes()
    (tmp_path / "damaged.zip").write_bytes(whole[:9000] + bytes(50) + whole[9050:])
    with installation(tmp_path) as server:
        refused = server.run("restore", tmp_path / "damaged.zip")
        assert (refused.returncode, "Nothing was restored" in refused.stderr) == (2, True)
        assert server.run("restore", release / "backup.zip").returncode == 0
        again = server.run("restore", release / "backup.zip")
        assert (again.returncode, "overwrites nothing" in again.stderr) == (2, True)
        assert_serves(server, release)


@each_release
def test_its_archive_imports_with_the_same_rows_numbers_and_follow_up(release, owner):
    stored = json.loads(unpacked(release / "archive.json.gz"))
    owner.start_project(name=stored["project"]["name"])
    assert owner.upload(json.dumps(stored))["state"] == "done"
    del stored["made_at"], stored["version"]
    for statement in (*stored["follow_up"]["comments"], *stored["follow_up"]["acceptances"]):
        del statement["origin"]
    assert_holds(json.loads(owner.export("archive")), stored)


def test_a_backup_from_a_later_release_is_refused(tmp_path):
    manifest = json.loads(zipfile.ZipFile(RELEASES[0] / "backup.zip").read("manifest.json"))
    with zipfile.ZipFile(tmp_path / "later.zip", "w") as later:
        later.writestr("manifest.json", json.dumps(manifest | {"migrations": [["hazop_app", "9999_later"]]}))
    with installation(tmp_path) as server:
        assert "later release" in server.run("restore", tmp_path / "later.zip").stderr
