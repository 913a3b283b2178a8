"""Real servers and real workers: `hazop serve` alone, and with `hazop worker` on Redis."""

import subprocess
import uuid
from contextlib import nullcontext, suppress

import pytest

from tests import needs
from tests.server import serving
from tests.site import Site, redis_url

ROWS = 15_000  # enough that the worker is caught at it
LARGE = b"Deviation,Probability,Severity\n" + b"Late,0.001,Minor\n" * ROWS


def no_broker():
    return nullcontext("")


@pytest.fixture(scope="module", params=[no_broker, redis_url])
def site(request, tmp_path_factory):
    settings = {"HAZOP_WORKER_TIMEOUT": "5", "HAZOP_QUEUE": uuid.uuid4().hex}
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
