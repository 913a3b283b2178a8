"""What people have said of a row. They go by username, since an archive may bring statements from elsewhere."""

from django.db import models
from django.utils import timezone

from hazop_app.models.deviation import Deviation
from hazop_app.models.project import Project

LONGEST_STATEMENT = 10_000


class _Statement(models.Model):
    at = models.DateTimeField(default=timezone.now)
    origin = models.CharField(max_length=300, blank=True, help_text="Where it comes from, if not from this project.")

    class Meta:
        abstract = True


class Comment(_Statement):
    project = models.ForeignKey(Project, models.CASCADE, related_name="comments")
    deviation = models.ForeignKey(Deviation, models.CASCADE, related_name="+")
    author = models.CharField(max_length=150)
    text = models.TextField(max_length=LONGEST_STATEMENT)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Comment on {self.deviation}"


class Acceptance(_Statement):
    """A row's latest; earlier ones are in the log. Whether it still stands is never stored, so it cannot be stale."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="acceptances")
    deviation = models.OneToOneField(Deviation, models.CASCADE, related_name="+")
    accepted_by = models.CharField(max_length=150)
    reason = models.TextField(max_length=LONGEST_STATEMENT)
    numbers = models.TextField()  # JSON as text, since PostgreSQL's own JSON would rewrite the floats

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Acceptance of {self.deviation}"
