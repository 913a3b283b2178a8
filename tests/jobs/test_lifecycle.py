from datetime import timedelta

import pytest
from django.utils import timezone

from hazop_app import tasks
from hazop_app.formats.reading.choices import Choices
from hazop_app.models import Job, JobFile
from hazop_app.services import file_jobs, jobs


@pytest.fixture
def job(owner, project):
    return file_jobs.start_import(owner.user, project, "rows.csv", b"Deviation\nA\n", Choices())


def state(owner, job):
    answer = owner.get(f"/api/v1/jobs/{job.pk}/").json()
    return answer["state"], len(owner.rows())


def test_a_job_that_is_delivered_twice_is_done_once(owner, job):
    tasks.deliver(job.pk)
    tasks.deliver(job.pk)
    assert state(owner, job) == ("done", 1)
    assert owner.post(f"/api/v1/jobs/{job.pk}/cancel/").status_code == 409


def test_a_job_that_is_cancelled_in_the_queue_never_runs(owner, job):
    assert owner.post(f"/api/v1/jobs/{job.pk}/cancel/").json()["error"] == jobs.CANCELLED
    tasks.deliver(job.pk)
    assert state(owner, job) == ("failed", 0)


@pytest.mark.parametrize("meanwhile", [{"state": "failed"}, {"attempt": 2}], ids=["cancelled", "given to another"])
def test_a_worker_that_has_lost_its_job_applies_nothing(owner, job, meanwhile):
    def work(run):
        run.progress = lambda share: None  # so that it finds out only after it has written the rows
        Job.objects.update(**meanwhile)
        file_jobs.work(run)

    jobs.perform(job.pk, work)
    assert owner.rows() == []


@pytest.mark.parametrize(("attempt", "outcome"), [(1, ("done", 1)), (2, ("failed", 0))])
def test_a_silent_workers_job_is_tried_once_more_and_then_fails(owner, job, attempt, outcome):
    Job.objects.update(state="running", attempt=attempt)
    tasks.tidy()
    assert state(owner, job) == ("running", 0)
    Job.objects.update(alive_at=timezone.now() - timedelta(minutes=1))
    tasks.tidy()
    assert state(owner, job) == outcome


def test_old_results_are_cleared_away(owner, project):
    old, new = (owner.post("exports/", {"format": "csv"}).json() for _ in range(2))
    Job.objects.filter(pk=old["id"]).update(created_at=timezone.now() - timedelta(days=8))
    tasks.tidy()
    assert ([owner.get(job["download"]).status_code for job in (old, new)], JobFile.objects.count()) == ([404, 200], 1)
