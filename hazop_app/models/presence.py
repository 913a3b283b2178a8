from django.db import models

from hazop_app.models.project import Membership


class Presence(models.Model):
    """The row on which a member's worksheet last was. It is in the database so that every web process sees it."""

    membership = models.OneToOneField(Membership, models.CASCADE, primary_key=True, related_name="presence")
    row = models.BigIntegerField(null=True)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.membership)
