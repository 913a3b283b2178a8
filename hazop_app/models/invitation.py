from django.db import models

from hazop_app.models.accounts import User
from hazop_app.models.project import Project, Role


class Invitation(models.Model):
    """A link by which one person joins a project. Only its hash is stored, and it is deleted when it is used."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="invitations")
    role = models.CharField(max_length=20, choices=Role)
    note = models.CharField(max_length=200, blank=True, help_text="Whom it is for.")
    digest = models.CharField(max_length=64, unique=True)
    invited_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Invitation to {self.project}"
