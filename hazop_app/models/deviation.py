from django.db import models

from hazop_app.formats.fields import LONGEST_REF
from hazop_app.models.criteria import LikelihoodClass, Severity
from hazop_app.models.library import Hep, Psf
from hazop_app.models.mitigation import Mitigation
from hazop_app.models.procedure import Step
from hazop_app.models.project import Project


class Deviation(models.Model):
    """A worksheet row: every column of table 9 of Matsuoka and Amai 2019. `formats.fields` describes each.

    A deleted row stays, marked, so that it can come back and its ref is never used again.
    """

    project = models.ForeignKey(Project, models.CASCADE, related_name="deviations", db_index=False)
    ref = models.CharField(max_length=LONGEST_REF)
    version = models.PositiveIntegerField(default=1)
    position = models.TextField()  # digits that sort as text; see services.positions
    deleted = models.BooleanField(default=False)

    step = models.ForeignKey(Step, models.RESTRICT, null=True)
    guide_word = models.TextField(blank=True)
    deviation = models.TextField(blank=True)
    component = models.TextField(blank=True)
    function = models.TextField(blank=True)
    cause = models.TextField(blank=True)
    event_type = models.TextField(blank=True)
    failure_mode = models.TextField(blank=True)
    local_effect = models.TextField(blank=True)
    system_effect = models.TextField(blank=True)
    detection = models.TextField(blank=True)
    recovery = models.TextField(blank=True)

    hep = models.ForeignKey(Hep, models.RESTRICT, null=True)
    probability = models.FloatField(null=True)
    psfs: "models.ManyToManyField[Psf, DeviationPsf]" = models.ManyToManyField(Psf, through="DeviationPsf")
    psf_value = models.FloatField(null=True)
    psf_description = models.TextField(blank=True)
    analysis = models.CharField(max_length=250, null=True)  # noqa: DJ001 (null in the API too)
    precondition_rate = models.FloatField(null=True)
    precondition_description = models.TextField(blank=True)
    severity = models.ForeignKey(Severity, models.RESTRICT, null=True)
    severity_ratio = models.FloatField(null=True)
    likelihood_class = models.ForeignKey(LikelihoodClass, models.RESTRICT, null=True)
    single_point_failure = models.BooleanField(default=False)

    mitigations: "models.ManyToManyField[Mitigation, DeviationMitigation]" = models.ManyToManyField(
        Mitigation, through="DeviationMitigation"
    )
    residual_risk = models.FloatField(null=True)
    residual_risk_general = models.FloatField(null=True)
    comments = models.TextField(blank=True)

    extra = models.JSONField(default=dict)
    invalid = models.JSONField(default=dict)  # by field: the text that could not be read, and why

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "ref"], name="ref_is_unique")]
        indexes = [models.Index(fields=["project", "position", "deleted"], name="rows_in_order")]

    def __str__(self) -> str:
        return self.ref

    @classmethod
    def of(cls, project: Project) -> models.QuerySet["Deviation"]:
        return cls.objects.filter(project=project, deleted=False).order_by("position")


class DeviationPsf(models.Model):
    deviation = models.ForeignKey(Deviation, models.CASCADE, db_index=False)
    psf = models.ForeignKey(Psf, models.RESTRICT)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["deviation", "psf"], name="psf_listed_once")]

    def __str__(self) -> str:
        return f"{self.deviation}: {self.psf}"


class DeviationMitigation(models.Model):
    deviation = models.ForeignKey(Deviation, models.CASCADE, db_index=False)
    mitigation = models.ForeignKey(Mitigation, models.RESTRICT)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["deviation", "mitigation"], name="mitigation_listed_once")]

    def __str__(self) -> str:
        return f"{self.deviation}: {self.mitigation}"
