import os

import pytest
from hypothesis import settings

from tests.clients import Person
from tests.varied import varied  # noqa: F401

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")


def pytest_terminal_summary(terminalreporter):
    if not os.environ.get("DATABASE_URL"):
        terminalreporter.write_line(
            "These ran on SQLite. For PostgreSQL, set DATABASE_URL=postgres://USER@HOST/DATABASE."
        )


@pytest.fixture
def owner(db):
    return Person("owner")


@pytest.fixture
def project(owner):
    return owner.start_project()


@pytest.fixture
def member(project):
    return Person("member").join(project, "editor")


@pytest.fixture
def viewer(project):
    return Person("viewer").join(project, "viewer")


@pytest.fixture
def outsider(db):
    return Person("outsider")


@pytest.fixture
def approver(project):
    return Person("approver").join(project, "approver")
