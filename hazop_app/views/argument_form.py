"""The form of one node of an argument."""

import hashlib
from typing import Any

from django import forms
from django.http import QueryDict

from hazop_app.formats.argument import EVIDENCE, MAY_SUPPORT, PREFIXES, Evidence, Node
from hazop_app.services import arguments
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.errors import ConflictError
from hazop_app.views.record_fields import RefsField

_FIELDS = {
    "procedure": ["procedure"],
    "rows": ["refs"],
    "analysis": ["analysis"],
    "action": ["cited_action"],
    "document": ["title", "url", "is_checked"],
}
_OWN = {"kind", "text", "undeveloped", "evidence"}


def fingerprint(node: Node) -> str:
    return hashlib.sha256(node.model_dump_json(include=_OWN).encode()).hexdigest()[:16]


class NodeForm(forms.Form):
    id = forms.CharField(label="Id", max_length=100)
    kind = forms.ChoiceField(
        choices=[
            (kind, kind.capitalize())
            for kind in ("goal", "strategy", *(kind for kind in PREFIXES if kind not in MAY_SUPPORT))
        ]
    )
    text = forms.CharField(required=False, max_length=5000, widget=forms.Textarea({"rows": 3}))
    undeveloped = forms.BooleanField(required=False)
    evidence = forms.ChoiceField(required=False, choices=[("", "None yet"), *EVIDENCE.items()])
    title = forms.CharField(required=False, max_length=5000)
    url = forms.CharField(label="Where it is kept", required=False, max_length=5000)
    is_checked = forms.BooleanField(label="We have checked that it bears out the goal", required=False)

    def __init__(self, catalogue: Catalogue, key: str, node: Node, data: QueryDict | None) -> None:
        cited = node.evidence.model_dump(mode="json") if node.evidence else {}
        own = {"id": key, "kind": node.kind, "text": node.text, "undeveloped": node.undeveloped}
        super().__init__(
            data,
            initial=cited | own | {"evidence": cited.get("kind"), "cited_action": cited.get("action")},
            label_suffix="",
        )
        self.key, self.node = key, node
        names: dict[str, Any] = {
            **arguments.names_of_cited(catalogue),
            "analysis": {name: name for name in catalogue.library.analyses},
        }
        for kind, offered in names.items():
            choices = {cited[kind]: "One that is gone"} | offered if cited.get(kind) else offered
            self.fields[_FIELDS[kind][0]] = forms.TypedChoiceField(
                label=kind.capitalize(),
                required=False,
                choices=[("", ""), *choices.items()],
                coerce=str if kind == "analysis" else int,
            )
        self.fields["refs"] = RefsField(
            catalogue.project, label="Rows", required=False, help_text="Their refs, between commas."
        )

    @property
    def evidence_groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(kind, [self[name] for name in names]) for kind, names in _FIELDS.items()]

    def typed(self, present: Node) -> tuple[str, Node | None]:
        """Its id, and the node if the user has changed it. `present` is read under the project's lock."""
        values, seen = self.cleaned_data, self.data.get("seen")
        kind = values["evidence"] * (values["kind"] == "solution")
        cited = {name.removeprefix("cited_"): values[name] for name in _FIELDS.get(kind, ()) if values[name]}
        node = present.changed(
            kind=values["kind"],
            text=values["text"].replace("\r\n", "\n"),
            undeveloped=values["undeveloped"] and values["kind"] in MAY_SUPPORT,
            evidence=Evidence(kind=kind).model_copy(update=cited | {"refs": tuple(cited.get("refs", ()))})
            if kind
            else None,
        )
        if fingerprint(node) == seen:
            return values["id"], present if values["id"] != self.key else None
        if fingerprint(present) not in (seen, fingerprint(node)):
            raise ConflictError(
                f"Someone has changed {self.key} to “{present.text}”. Save again to replace that with yours."
            )
        return values["id"], node
