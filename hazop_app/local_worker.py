"""The worker of a server that has no broker. It runs the same task, for each job id on its standard input."""

import ctypes
import gc
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import django
from django.db import connection

_JOBS_AT_ONCE = 2


def _give_back_memory() -> None:
    """glibc would keep what the largest report took for as long as the server runs."""
    gc.collect()
    with suppress(AttributeError, OSError, TypeError):  # other C libraries
        ctypes.CDLL(None).malloc_trim(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the server's to handle
    django.setup()
    from hazop_app.tasks import app, run_job, tune_process_for_jobs

    app.conf.task_always_eager = True  # a job that a job starts runs here too

    def run(job_id: str) -> None:
        try:
            run_job.apply([job_id])
        finally:
            connection.close()
            _give_back_memory()

    gc.freeze()
    tune_process_for_jobs()
    pool = ThreadPoolExecutor(_JOBS_AT_ONCE)
    for line in sys.stdin:
        if line.strip():
            pool.submit(run, line.strip())
    os._exit(0)  # a job that is under way is rolled back, and runs again after the next start


if __name__ == "__main__":
    main()
