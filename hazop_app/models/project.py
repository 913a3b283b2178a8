import uuid
from dataclasses import fields
from typing import Any, ClassVar

from django.db import models

from hazop_app.formats.study import Details
from hazop_app.models.accounts import User
from hazop_app.models.number_field import NumberField
from risk_engine.numbers import POSITIVE


class Role(models.TextChoices):
    """Each role may do all that the ones before it may."""

    VIEWER = "viewer"
    EDITOR = "editor"
    APPROVER = "approver"
    OWNER = "owner"

    def includes(self, other: "Role") -> bool:
        return list(Role).index(self) >= list(Role).index(other)


class ProjectQuerySet(models.QuerySet["Project"]):
    def restrict(self, user: Any, *, deleted: bool = False, role: Role | None = None) -> "ProjectQuerySet":
        """The projects of which the user is a member, each with their `held_role`. Every look-up starts here."""
        held = {"memberships__role": role} if role else {}
        found = self.filter(memberships__user=user.pk, deleted=deleted, **held)
        return found.annotate(held_role=models.F("memberships__role"))  # type: ignore[no-redef]


class Project(models.Model):
    CRITERIA: ClassVar = (
        "matrix",
        "exposure_unit",
        "acceptable_limit",
        "unacceptable_limit",
        "limits_source",
        "highest_likelihood",
        "default_error_factor",
    )
    EDITABLE: ClassVar = (*(field.name for field in fields(Details)), *CRITERIA)

    name = models.CharField(max_length=200)
    description = models.TextField(blank=True, max_length=20_000, help_text="What the study covers.")
    team = models.TextField(blank=True, max_length=20_000, help_text="Who took part, one to a line, with their roles.")
    organisation = models.CharField(max_length=200, blank=True)
    document_number = models.CharField(max_length=100, blank=True)
    document_version = models.CharField(max_length=100, blank=True)
    prepared_by = models.CharField(max_length=200, blank=True)
    reviewed_by = models.CharField(max_length=200, blank=True)
    approved_by = models.CharField(max_length=200, blank=True)
    guide_word_set = models.CharField(
        max_length=200, blank=True, help_text="By which coverage is judged. Blank, it is the first."
    )

    matrix = models.CharField(
        "judge rows by",
        default="quantified",
        max_length=20,
        choices=[("quantified", "Risk index against the limits"), ("icao", "ICAO matrix"), ("faa", "FAA matrix")],
    )
    exposure_unit = models.CharField(max_length=50, help_text="Rates and limits are per this unit.")
    acceptable_limit = NumberField(allowed=POSITIVE, help_text="Acceptable up to and including this.")
    unacceptable_limit = NumberField(allowed=POSITIVE, help_text="Unacceptable from this on.")
    limits_source = models.TextField("source of the limits", blank=True, max_length=2000)
    highest_likelihood = NumberField(allowed=POSITIVE, help_text="Where the highest class ends on the matrix.")
    default_error_factor = NumberField(
        allowed=POSITIVE, help_text="Under Uncertainty, for a HEP with no range: its 95th percentile over its value."
    )
    statistics = models.JSONField(default=dict, blank=True)  # from which ratios and limits were last derived

    last_change = models.PositiveBigIntegerField(default=0)
    records_stamp = models.UUIDField(default=uuid.uuid4)  # new with each change to anything but rows
    last_ref = models.PositiveBigIntegerField(default=0)
    deleted = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    changed_at = models.DateTimeField(auto_now=True)

    held_role: str  # see ProjectQuerySet.restrict

    objects = ProjectQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def role_of(self, user: Any) -> Role | None:
        role = self.memberships.filter(user=user.pk).values_list("role", flat=True).first()
        return Role(role) if role else None


class Membership(models.Model):
    project = models.ForeignKey(Project, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["project", "user"], name="one_membership_a_user")]

    def __str__(self) -> str:
        return f"{self.user}, {self.role}"
