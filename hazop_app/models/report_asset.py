from django.db import models

from hazop_app.models.project import Project


class ReportAsset(models.Model):
    """A project's logo, or a font for text that the server has none for."""

    class Kind(models.TextChoices):
        LOGO = "logo"
        FONT = "font"

    project = models.ForeignKey(Project, models.CASCADE, related_name="assets", db_index=False)
    kind = models.CharField(max_length=10, choices=Kind)
    name = models.CharField(max_length=255)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "kind"], name="one_asset_of_a_kind")]

    def __str__(self) -> str:
        return self.name
