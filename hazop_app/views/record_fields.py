"""Form fields for what is stored as a list and typed as text."""

import re
from typing import Any

from django import forms

from hazop_app.formats.step_lists import branch_text, read_branches
from hazop_app.models import Deviation, Project
from hazop_app.services import procedures
from hazop_app.services.catalogue import Catalogue


class RefsField(forms.CharField):
    def __init__(self, project: Project, **options: Any) -> None:
        super().__init__(**options)
        self.project = project

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        text = super().clean(value)
        # A ref may itself hold a comma.
        awkward = Deviation.objects.filter(project=self.project, ref__contains=",").values_list("ref", flat=True)
        patterns = [rf"{re.escape(ref)}(?=\s*,|$)" for ref in sorted(awkward, key=len, reverse=True) if ref in text]
        return [ref.strip() for ref in re.findall("|".join([*patterns, r"[^,\s][^,]*"]), text)]


class BranchesField(forms.CharField):
    def __init__(self, catalogue: Catalogue, step: Any) -> None:
        help_text = (
            "One to a line, such as “No: go to 2” or “Yes: next”, by the step's number in its procedure. Blank, it "
            "leads to the next step."
        )
        super().__init__(label="Branches", required=False, widget=forms.Textarea({"rows": 3}), help_text=help_text)
        self.ids = procedures.step_ids(catalogue, step.procedure_id) if step else []
        self.numbers = {pk: number for number, pk in enumerate(self.ids, 1)}
        self.following = self.numbers[step.pk] + 1 if step and step.pk != self.ids[-1] else None
        self.present = step.branches if step else []
        # The pages show the third step of the second procedure as 2.3.
        self.targets = {str(number): number for number in self.numbers.values()} | {
            catalogue.step_labels[pk].partition(" ")[0]: number for pk, number in self.numbers.items()
        }

    def prepare_value(self, value: Any) -> Any:
        return (
            "\n".join(map(branch_text, procedures.numbered_branches(value, self.numbers)))
            if isinstance(value, list)
            else value
        )

    def clean(self, value: Any) -> list[dict[str, Any]]:
        lines = [line for line in super().clean(value).splitlines() if line.strip()]
        if lines == self.prepare_value(self.present).splitlines():
            return list(self.present)  # the API allows labels that could not be typed
        try:
            branches = read_branches(lines, self.targets, self.following)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        return procedures.stored_branches(branches, self.ids)
