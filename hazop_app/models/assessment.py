# ruff: noqa: DJ001 (an unknown level or class is null, as in the API)
from django.db import models

from hazop_app.models.deviation import Deviation
from hazop_app.models.project import Project


class Assessment(models.Model):
    """The engine's result for a row that is not deleted, written in the transaction that changes any of its inputs.

    A narrow table of its own, which repeats the row's step and severity, keeps the matrix and library changes quick.
    """

    deviation = models.OneToOneField(Deviation, models.CASCADE, primary_key=True, related_name="assessment")
    project = models.ForeignKey(Project, models.CASCADE, related_name="assessments")
    step = models.BigIntegerField(null=True)
    severity = models.CharField(max_length=80, null=True)

    probability = models.FloatField(null=True)
    likelihood = models.FloatField(null=True)
    likelihood_class = models.CharField(max_length=80, null=True)
    risk = models.FloatField(null=True)
    level = models.CharField(max_length=30, null=True)
    residual_risk = models.FloatField(null=True)
    residual_risk_general = models.FloatField(null=True)
    residual_likelihood_class = models.CharField(max_length=80, null=True)
    residual_level = models.CharField(max_length=30, null=True)
    residual_pending = models.BooleanField()
    residual_general_pending = models.BooleanField()
    overridden = models.TextField()  # field names, between spaces

    def __str__(self) -> str:
        return f"Assessment of {self.deviation}"
