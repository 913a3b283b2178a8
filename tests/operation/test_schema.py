"""schemathesis, on the application in this process, with real ids in the paths so that it gets past the 404s."""

import os
from itertools import pairwise

import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from hazop_app.services import accounts

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
    checks.response_headers_conformance,
]
EXAMPLES = int(os.environ.get("SCHEMA_EXAMPLES", "4"))


@pytest.fixture
def values(owner, project):
    """The requests then share the test's transaction, which Django would close after each."""
    known = known_path_values(owner)
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield known
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def known_path_values(owner):
    row = owner.add_row(probability=0.1, severity="minor", extra={"Own": "x"})["id"]
    owner.patch(f"deviations/{row}/", {"cause": "Late"})
    owner.add(f"deviations/{row}/acceptance/", reason="Low")
    procedure = owner.add("procedures/", name="ILS")["id"]
    made = {"steps": {"procedure": procedure}, "meetings": {"date": "2026-01-05"}}
    made |= {kind: {} for kind in ("mitigations", "guide-words", "columns", "actions", "revisions")}
    ids = {kind: owner.add(f"{kind}/", name="One", **values)["id"] for kind, values in made.items()}
    ids |= {"comments": owner.add("comments/", deviation=row, text="Why?")["id"], "deviations": row}
    ids |= {"invitations": owner.add("invitations/", role="viewer")["id"], "procedures": procedure}
    ids |= {"jobs": owner.post("exports/", {"format": "csv"}).json()["id"], "members": "owner", "changes": 4}
    ids |= {"heps": "omission", "psfs": "high-stress", "severities": "major", "likelihood-classes": "remote"}
    owner.patch("heps/omission/", {"value": 0.002})
    owner.add_row(deviation="Since the revision")
    owner.add("analyses/", name="One", method="fault_tree", top="T", gates={"T": {"or": ["A"]}}, events={"A": 0.1})
    ids |= {"arguments": owner.add("arguments/generate/", name="One")["id"]}
    ids |= {"not-credible": owner.add("not-credible/", step=ids["steps"], guide_word="More", reason="No")["id"]}
    return ids | {"analyses": "One", "projects": owner.project.pk}


def test_no_request_gets_a_500_or_an_answer_outside_the_schema(owner, values):
    headers = {"Authorization": f"Bearer {accounts.create_token(owner.user, 'Fuzzing')}"}
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", WSGIHandler(), headers=headers)
    operations, succeeded = [result.ok() for result in schema.get_all_operations()], set()
    for operation in operations:
        parts = operation.path.split("/")
        real = {name[1:-1]: values[kind] for kind, name in pairwise(parts) if name.startswith("{")}
        strategies = [operation.as_strategy(generation_mode=mode, path_parameters=real) for mode in GenerationMode]

        @seed(1)
        @settings(max_examples=EXAMPLES, suppress_health_check=list(HealthCheck), phases=[Phase.generate])
        @given(st.one_of(strategies))
        def exercise(case):
            with transaction.atomic():
                answer = case.call(headers=headers)
                transaction.set_rollback(True)
            case.validate_response(answer, checks=CHECKS)
            if answer.status_code < 300:
                succeeded.add(case.operation.label)

        exercise()
    assert len(operations) > 90 and len(succeeded) > 0.7 * len(operations)
