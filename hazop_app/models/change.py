from django.db import models

from hazop_app.models.accounts import User
from hazop_app.models.project import Project


class Change(models.Model):
    """One entry of a project's log, which only grows. `before` and `after` hold the fields that changed."""

    class Action(models.TextChoices):
        CREATE = "create"
        UPDATE = "update"
        DELETE = "delete"
        RESTORE = "restore"

    project = models.ForeignKey(Project, models.CASCADE, related_name="changes", db_index=False)
    number = models.PositiveBigIntegerField(help_text="Rises by one with each change to the project.")
    batch = models.UUIDField(help_text="Shared by the changes that were made, and are undone, together.")
    user = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    at = models.DateTimeField()
    kind = models.CharField(max_length=30)
    object_id = models.BigIntegerField()
    label = models.TextField(help_text="The row's ref, or the record's name.")
    version = models.PositiveIntegerField(null=True, help_text="A row's version after the change.")
    action = models.CharField(max_length=10, choices=Action)
    before = models.JSONField()
    after = models.JSONField()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="change_number_is_unique")]
        indexes = [
            models.Index(fields=["project", "batch", "number"], name="changes_of_a_batch"),
            models.Index(fields=["object_id", "kind"], name="changes_of_an_object"),
        ]

    def __str__(self) -> str:
        return f"{self.action} {self.kind} {self.label}"
