import uuid

from django.db import models

from hazop_app.models.accounts import User
from hazop_app.models.project import Project


class Upload(models.Model):
    """A file that waits between its preview and its import."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="uploads")  # none for a new project
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name
