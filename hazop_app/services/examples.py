"""The example projects, which are kept as data in `hazop_app/examples/`."""

from datetime import timedelta
from importlib.resources import files
from typing import Any

import yaml
from django.db import transaction
from django.utils import timezone

from hazop_app.formats.argument import read_argument
from hazop_app.formats.study import BranchEntry, NotCredibleEntry, StepEntry
from hazop_app.models import Action, Meeting, Mitigation, Procedure, Project
from hazop_app.services import analyses, arguments, procedures, projects, records, rows
from hazop_app.services.editing import editing
from hazop_app.services.row_input import RowInput

# Beside the main one, by the name of its file.
PAPERS_CASES = {
    "human-error": "Three incidents by THERP and CREAM",
    "training-flights": "Training flights, from experts' votes",
    "route-spacing": "Route spacing by Reich's model",
    "parallel-routes": "Parallel routes, with fault trees",
    "lost-separation": "Lost separation, as an event tree",
}
MAIN = "mixed-approaches"


@transaction.atomic
def create(user: Any, name: str) -> Project:
    example = yaml.safe_load(files("hazop_app").joinpath("examples", f"{name}.yaml").read_text(encoding="utf-8"))
    with editing(user, projects.create(user, example["project"])) as edit:
        mitigations = {
            key: records.create(edit, Mitigation, values).pk for key, values in example.get("mitigations", {}).items()
        }
        analyses.put_all(edit, example.get("analyses", {}))
        listed: list[dict[str, Any]] = []
        for values in example["procedures"]:
            steps = values.pop("steps")
            procedure = records.create(edit, Procedure, values)
            flow = [_step(step_name, example.get("steps", {}).get(step_name, {})) for step_name in steps]
            for step, step_rows in zip(procedures.add_steps(edit, procedure, flow), steps.values(), strict=True):
                for row in step_rows:
                    linked = {"step": step.pk, "mitigations": [mitigations[key] for key in row.get("mitigations", [])]}
                    listed.append(example["row_defaults"] | {"ref": str(len(listed) + 1)} | row | linked)
        rows.create(edit, RowInput(edit).read_all(listed))
        for values in example.get("actions", ()):
            due_date, mitigation = (
                timezone.localdate() + timedelta(values.pop("due")),
                mitigations[values["mitigation"]],
            )
            records.create(edit, Action, values | {"due_date": due_date, "mitigation": mitigation})
        for values in example.get("meetings", ()):
            date = timezone.localdate() + timedelta(values.pop("day"))
            records.create(edit, Meeting, values | {"date": date})
        for argument in example.get("arguments", ()):
            arguments.put(edit, read_argument(argument))
    return edit.project


def _step(name: str, values: dict[str, Any]) -> StepEntry:
    branches = tuple(BranchEntry(*item) for item in values.pop("branches", {}).items())
    findings = tuple(NotCredibleEntry(*item) for item in values.pop("not_credible", {}).items())
    return StepEntry(name, branches=branches, not_credible=findings, **values)
