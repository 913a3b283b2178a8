from django.db import models

from hazop_app.models.project import Project


class Subtotal(models.Model):
    """The sums of the assessments of one step, kept with them, so that a total reads no rows."""

    key = models.CharField(max_length=50, primary_key=True)  # project and step, as the step may be null
    project = models.ForeignKey(Project, models.CASCADE, related_name="subtotals")
    step = models.BigIntegerField(null=True)
    sums = models.TextField()  # JSON: for each level, the fields of the engine's subtotal

    def __str__(self) -> str:
        return self.key
