from django.db import models
from django.utils import timezone

from hazop_app.models.project import Project


class Revision(models.Model):
    """The whole study at one moment, as an archive. Nothing changes or deletes one, and reading it checks its hash."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="revisions", db_index=False)
    number = models.PositiveIntegerField(help_text="From 1, within the project.")
    name = models.CharField(max_length=200)
    note = models.TextField(blank=True, max_length=10_000, help_text="Why it was made, or what is new in it.")
    created_by = models.CharField(max_length=150)
    created_at = models.DateTimeField(default=timezone.now)
    last_change = models.PositiveBigIntegerField(help_text="The number of the last change in it.")
    digest = models.CharField(max_length=64, help_text="The SHA-256 hash of its archive.")
    summary = models.JSONField()
    origin = models.CharField(max_length=300, blank=True, help_text="Where it comes from, if not from this project.")
    content = models.BinaryField()  # compressed by zlib

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="revision_number_is_unique")]

    def __str__(self) -> str:
        return f"Revision {self.number}, {self.name}"


class Signature(models.Model):
    revision = models.ForeignKey(Revision, models.CASCADE, related_name="signatures", db_index=False)
    signed_by = models.CharField(max_length=150)
    at = models.DateTimeField(default=timezone.now)
    statement = models.TextField(blank=True, max_length=2000, help_text="In what capacity, or on what conditions.")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["revision", "signed_by"], name="one_signature_a_person")]

    def __str__(self) -> str:
        return f"{self.revision}, signed by {self.signed_by}"
