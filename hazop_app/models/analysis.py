import json

from django.db import models

from hazop_app.models.record import Record
from risk_engine.result import AnalysisResult, Definition

LONGEST_DEFINITION = 20_000_000


class Analysis(Record):
    """Its JSON is kept as text, since PostgreSQL's own JSON would reorder the keys, and the order of layers counts."""

    EDITABLE = ("name", "definition")
    AFFECTS_RISK = True

    definition = models.TextField(max_length=LONGEST_DEFINITION)
    result = models.TextField(blank=True)  # written in the transaction that changes anything it depends on

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "analyses"

    def row_filter(self) -> models.Q:
        return models.Q(analysis=self.name) | models.Q(analysis__startswith=f"{self.name}.")

    def read_definition(self) -> Definition:
        return dict(json.loads(self.definition))

    def read_result(self) -> AnalysisResult:
        return AnalysisResult.from_json(self.read_definition(), json.loads(self.result))

    def keep_result(self, result: AnalysisResult) -> None:
        self.result = json.dumps(result.as_json(), allow_nan=False)
        self.save(update_fields=["result"])
