import uuid

import django.contrib.auth.models
import django.contrib.auth.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
    ]

    operations = [
        migrations.CreateModel(
            name="Hep",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                ("key", models.SlugField(db_index=False, help_text="Its name in files and in the API.", max_length=80)),
                ("source", models.TextField(blank=True, max_length=2000)),
                ("category", models.CharField(blank=True, max_length=200)),
                ("value", models.FloatField(help_text="The nominal probability, from 0 to 1.")),
                ("lower", models.FloatField(blank=True, null=True, verbose_name="lower end")),
                ("upper", models.FloatField(blank=True, null=True, verbose_name="upper end")),
                (
                    "checked_against",
                    models.CharField(
                        blank=True, help_text="What a built-in entry was checked against.", max_length=200
                    ),
                ),
            ],
            options={
                "verbose_name": "HEP",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("import", "Import"),
                            ("export", "Export"),
                            ("solving", "Solving"),
                            ("question", "Question"),
                        ],
                        max_length=10,
                    ),
                ),
                ("name", models.CharField(help_text="Of the file that is read or made.", max_length=255)),
                ("options", models.JSONField()),
                (
                    "state",
                    models.CharField(
                        choices=[("queued", "Queued"), ("running", "Running"), ("done", "Done"), ("failed", "Failed")],
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("progress", models.PositiveSmallIntegerField(default=0, help_text="In per cent.")),
                ("error", models.TextField(blank=True)),
                ("result", models.JSONField(default=dict)),
                ("attempt", models.PositiveSmallIntegerField(default=0)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("alive_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "ordering": ["-created_at"],
            },
        ),
        migrations.CreateModel(
            name="LikelihoodClass",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                ("key", models.SlugField(db_index=False, help_text="Its name in files and in the API.", max_length=80)),
                ("source", models.TextField(blank=True, max_length=2000)),
                ("lower_bound", models.FloatField(help_text="Inclusive. The lowest class starts at 0.")),
            ],
            options={
                "verbose_name_plural": "likelihood classes",
                "ordering": ["-lower_bound", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("viewer", "Viewer"),
                            ("editor", "Editor"),
                            ("approver", "Approver"),
                            ("owner", "Owner"),
                        ],
                        max_length=20,
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Mitigation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                ("description", models.TextField(blank=True, max_length=32767)),
                (
                    "failure_probability",
                    models.FloatField(
                        blank=True,
                        help_text="The risk of its rows is multiplied by this. Left blank, it earns no credit.",
                        null=True,
                    ),
                ),
                (
                    "source",
                    models.TextField(
                        blank=True, help_text="Where the failure probability comes from.", max_length=2000
                    ),
                ),
                (
                    "scope",
                    models.CharField(
                        choices=[("general", "General"), ("specific", "Specific to this operation")],
                        default="specific",
                        max_length=20,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("proposed", "Proposed"),
                            ("agreed", "Agreed"),
                            ("in_place", "In place"),
                            ("rejected", "Rejected"),
                        ],
                        default="proposed",
                        help_text="A residual that leans on one not yet in place is marked. A rejected one earns nothing.",
                        max_length=20,
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Project",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("description", models.TextField(blank=True, help_text="What the study covers.", max_length=20000)),
                (
                    "team",
                    models.TextField(
                        blank=True, help_text="Who took part, one to a line, with their roles.", max_length=20000
                    ),
                ),
                ("organisation", models.CharField(blank=True, max_length=200)),
                ("document_number", models.CharField(blank=True, max_length=100)),
                ("document_version", models.CharField(blank=True, max_length=100)),
                ("prepared_by", models.CharField(blank=True, max_length=200)),
                ("reviewed_by", models.CharField(blank=True, max_length=200)),
                ("approved_by", models.CharField(blank=True, max_length=200)),
                (
                    "guide_word_set",
                    models.CharField(
                        blank=True, help_text="By which coverage is judged. Blank, it is the first.", max_length=200
                    ),
                ),
                (
                    "matrix",
                    models.CharField(
                        choices=[
                            ("quantified", "Risk index against the limits"),
                            ("icao", "ICAO matrix"),
                            ("faa", "FAA matrix"),
                        ],
                        default="quantified",
                        max_length=20,
                        verbose_name="judge rows by",
                    ),
                ),
                ("exposure_unit", models.CharField(help_text="Rates and limits are per this unit.", max_length=50)),
                ("acceptable_limit", models.FloatField(help_text="Acceptable up to and including this.")),
                ("unacceptable_limit", models.FloatField(help_text="Unacceptable from this on.")),
                ("limits_source", models.TextField(blank=True, max_length=2000, verbose_name="source of the limits")),
                ("highest_likelihood", models.FloatField(help_text="Where the highest class ends on the matrix.")),
                (
                    "default_error_factor",
                    models.FloatField(
                        help_text="Under Uncertainty, for a HEP with no range: its 95th percentile over its value."
                    ),
                ),
                ("statistics", models.JSONField(blank=True, default=dict)),
                ("last_change", models.PositiveBigIntegerField(default=0)),
                ("records_stamp", models.UUIDField(default=uuid.uuid4)),
                ("last_ref", models.PositiveBigIntegerField(default=0)),
                ("deleted", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("changed_at", models.DateTimeField(auto_now=True)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "is_superuser",
                    models.BooleanField(
                        default=False,
                        help_text="Designates that this user has all permissions without explicitly assigning them.",
                        verbose_name="superuser status",
                    ),
                ),
                (
                    "username",
                    models.CharField(
                        error_messages={"unique": "A user with that username already exists."},
                        help_text="Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.",
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="username",
                    ),
                ),
                ("first_name", models.CharField(blank=True, max_length=150, verbose_name="first name")),
                ("last_name", models.CharField(blank=True, max_length=150, verbose_name="last name")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="email address")),
                (
                    "is_staff",
                    models.BooleanField(
                        default=False,
                        help_text="Designates whether the user can log into this admin site.",
                        verbose_name="staff status",
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="Designates whether this user should be treated as active. Unselect this instead of deleting accounts.",
                        verbose_name="active",
                    ),
                ),
                ("date_joined", models.DateTimeField(default=django.utils.timezone.now, verbose_name="date joined")),
                (
                    "groups",
                    models.ManyToManyField(
                        blank=True,
                        help_text="The groups this user belongs to. A user will get all permissions granted to each of their groups.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.group",
                        verbose_name="groups",
                    ),
                ),
                (
                    "user_permissions",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Specific permissions for this user.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.permission",
                        verbose_name="user permissions",
                    ),
                ),
            ],
            options={
                "verbose_name": "user",
                "verbose_name_plural": "users",
                "abstract": False,
            },
            managers=[
                ("objects", django.contrib.auth.models.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name="JobFile",
            fields=[
                (
                    "job",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="file",
                        serialize=False,
                        to="hazop_app.job",
                    ),
                ),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.AddField(
            model_name="job",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.CreateModel(
            name="Deviation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("ref", models.CharField(max_length=50)),
                ("version", models.PositiveIntegerField(default=1)),
                ("position", models.TextField()),
                ("deleted", models.BooleanField(default=False)),
                ("guide_word", models.TextField(blank=True)),
                ("deviation", models.TextField(blank=True)),
                ("component", models.TextField(blank=True)),
                ("function", models.TextField(blank=True)),
                ("cause", models.TextField(blank=True)),
                ("event_type", models.TextField(blank=True)),
                ("failure_mode", models.TextField(blank=True)),
                ("local_effect", models.TextField(blank=True)),
                ("system_effect", models.TextField(blank=True)),
                ("detection", models.TextField(blank=True)),
                ("recovery", models.TextField(blank=True)),
                ("probability", models.FloatField(null=True)),
                ("psf_value", models.FloatField(null=True)),
                ("psf_description", models.TextField(blank=True)),
                ("analysis", models.CharField(max_length=250, null=True)),
                ("precondition_rate", models.FloatField(null=True)),
                ("precondition_description", models.TextField(blank=True)),
                ("severity_ratio", models.FloatField(null=True)),
                ("single_point_failure", models.BooleanField(default=False)),
                ("residual_risk", models.FloatField(null=True)),
                ("residual_risk_general", models.FloatField(null=True)),
                ("comments", models.TextField(blank=True)),
                ("extra", models.JSONField(default=dict)),
                ("invalid", models.JSONField(default=dict)),
                ("hep", models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, to="hazop_app.hep")),
                (
                    "likelihood_class",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.RESTRICT, to="hazop_app.likelihoodclass"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Presence",
            fields=[
                (
                    "membership",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="presence",
                        serialize=False,
                        to="hazop_app.membership",
                    ),
                ),
                ("row", models.BigIntegerField(null=True)),
                ("seen_at", models.DateTimeField()),
            ],
        ),
        migrations.AddField(
            model_name="membership",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="memberships", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.CreateModel(
            name="DeviationMitigation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "deviation",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.CASCADE, to="hazop_app.deviation"
                    ),
                ),
                (
                    "mitigation",
                    models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, to="hazop_app.mitigation"),
                ),
            ],
        ),
        migrations.AddField(
            model_name="deviation",
            name="mitigations",
            field=models.ManyToManyField(through="hazop_app.DeviationMitigation", to="hazop_app.mitigation"),
        ),
        migrations.CreateModel(
            name="Procedure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                ("description", models.TextField(blank=True, max_length=20000)),
                ("position", models.IntegerField()),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "ordering": ["position", "id"],
            },
        ),
        migrations.AddField(
            model_name="mitigation",
            name="project",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
            ),
        ),
        migrations.AddField(
            model_name="membership",
            name="project",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="memberships", to="hazop_app.project"
            ),
        ),
        migrations.CreateModel(
            name="Meeting",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                ("date", models.DateField()),
                (
                    "attendance",
                    models.TextField(blank=True, help_text="One person to a line, with their role.", max_length=20000),
                ),
                ("notes", models.TextField(blank=True, help_text="What was covered and decided.", max_length=20000)),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "ordering": ["date", "id"],
            },
        ),
        migrations.AddField(
            model_name="likelihoodclass",
            name="project",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
            ),
        ),
        migrations.AddField(
            model_name="job",
            name="project",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="jobs", to="hazop_app.project"
            ),
        ),
        migrations.CreateModel(
            name="Invitation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("viewer", "Viewer"),
                            ("editor", "Editor"),
                            ("approver", "Approver"),
                            ("owner", "Owner"),
                        ],
                        max_length=20,
                    ),
                ),
                ("note", models.CharField(blank=True, help_text="Whom it is for.", max_length=200)),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("expires_at", models.DateTimeField()),
                (
                    "invited_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="invitations", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="hep",
            name="project",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
            ),
        ),
        migrations.CreateModel(
            name="GuideWord",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                ("group", models.CharField(blank=True, max_length=200, verbose_name="set")),
                ("meaning", models.TextField(blank=True, max_length=2000)),
                ("source", models.TextField(blank=True, max_length=2000)),
                (
                    "checked_against",
                    models.CharField(
                        blank=True, help_text="What a built-in entry was checked against.", max_length=200
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="deviation",
            name="project",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="deviations",
                to="hazop_app.project",
            ),
        ),
        migrations.CreateModel(
            name="Comment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "origin",
                    models.CharField(
                        blank=True, help_text="Where it comes from, if not from this project.", max_length=300
                    ),
                ),
                ("author", models.CharField(max_length=150)),
                ("text", models.TextField(max_length=10000)),
                (
                    "deviation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.deviation"
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="comments", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Column",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveBigIntegerField(help_text="Rises by one with each change to the project.")),
                (
                    "batch",
                    models.UUIDField(help_text="Shared by the changes that were made, and are undone, together."),
                ),
                ("at", models.DateTimeField()),
                ("kind", models.CharField(max_length=30)),
                ("object_id", models.BigIntegerField()),
                ("label", models.TextField(help_text="The row's ref, or the record's name.")),
                ("version", models.PositiveIntegerField(help_text="A row's version after the change.", null=True)),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("create", "Create"),
                            ("update", "Update"),
                            ("delete", "Delete"),
                            ("restore", "Restore"),
                        ],
                        max_length=10,
                    ),
                ),
                ("before", models.JSONField()),
                ("after", models.JSONField()),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="changes",
                        to="hazop_app.project",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="Argument",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                ("content", models.TextField(max_length=10000000)),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Analysis",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                ("definition", models.TextField(max_length=20000000)),
                ("result", models.TextField(blank=True)),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "analyses",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Action",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                ("description", models.TextField(blank=True, max_length=20000)),
                (
                    "owner",
                    models.CharField(
                        blank=True,
                        help_text="A member's username, or the name of anyone else or of a department.",
                        max_length=150,
                    ),
                ),
                ("due_date", models.DateField(blank=True, null=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("in_progress", "In progress"),
                            ("done", "Done"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="open",
                        max_length=20,
                    ),
                ),
                (
                    "evidence",
                    models.TextField(
                        blank=True,
                        help_text="What shows that it is done, or why it is not.",
                        max_length=20000,
                        verbose_name="closing evidence",
                    ),
                ),
                (
                    "refs",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="The refs of the rows that it is about.",
                        verbose_name="rows",
                    ),
                ),
                (
                    "mitigation",
                    models.ForeignKey(
                        blank=True,
                        help_text="One that it puts in place.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="hazop_app.mitigation",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Acceptance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "origin",
                    models.CharField(
                        blank=True, help_text="Where it comes from, if not from this project.", max_length=300
                    ),
                ),
                ("accepted_by", models.CharField(max_length=150)),
                ("reason", models.TextField(max_length=10000)),
                ("numbers", models.TextField()),
                (
                    "deviation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.deviation"
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="acceptances", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Psf",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                ("key", models.SlugField(db_index=False, help_text="Its name in files and in the API.", max_length=80)),
                ("source", models.TextField(blank=True, max_length=2000)),
                (
                    "kind",
                    models.CharField(
                        choices=[("multiplier", "Multiplier"), ("probability", "Probability")],
                        default="multiplier",
                        help_text="A multiplier scales the HEP. A probability raises the row's probability to its value.",
                        max_length=20,
                    ),
                ),
                ("value", models.FloatField()),
                ("lower", models.FloatField(blank=True, null=True, verbose_name="lower end")),
                ("upper", models.FloatField(blank=True, null=True, verbose_name="upper end")),
                (
                    "checked_against",
                    models.CharField(
                        blank=True, help_text="What a built-in entry was checked against.", max_length=200
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "verbose_name": "PSF",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="DeviationPsf",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "deviation",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.CASCADE, to="hazop_app.deviation"
                    ),
                ),
                ("psf", models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, to="hazop_app.psf")),
            ],
        ),
        migrations.AddField(
            model_name="deviation",
            name="psfs",
            field=models.ManyToManyField(through="hazop_app.DeviationPsf", to="hazop_app.psf"),
        ),
        migrations.CreateModel(
            name="ReportAsset",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(choices=[("logo", "Logo"), ("font", "Font")], max_length=10)),
                ("name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="assets",
                        to="hazop_app.project",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField(help_text="From 1, within the project.")),
                ("name", models.CharField(max_length=200)),
                (
                    "note",
                    models.TextField(blank=True, help_text="Why it was made, or what is new in it.", max_length=10000),
                ),
                ("created_by", models.CharField(max_length=150)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("last_change", models.PositiveBigIntegerField(help_text="The number of the last change in it.")),
                ("digest", models.CharField(help_text="The SHA-256 hash of its archive.", max_length=64)),
                ("summary", models.JSONField()),
                (
                    "origin",
                    models.CharField(
                        blank=True, help_text="Where it comes from, if not from this project.", max_length=300
                    ),
                ),
                ("content", models.BinaryField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="revisions",
                        to="hazop_app.project",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="Severity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                ("key", models.SlugField(db_index=False, help_text="Its name in files and in the API.", max_length=80)),
                ("source", models.TextField(blank=True, max_length=2000)),
                ("ratio", models.FloatField()),
                ("position", models.IntegerField(help_text="The worst class comes first.")),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "severities",
                "ordering": ["position", "id"],
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="deviation",
            name="severity",
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, to="hazop_app.severity"),
        ),
        migrations.CreateModel(
            name="Signature",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("signed_by", models.CharField(max_length=150)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "statement",
                    models.TextField(blank=True, help_text="In what capacity, or on what conditions.", max_length=2000),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="signatures",
                        to="hazop_app.revision",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Step",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                (
                    "actor",
                    models.CharField(
                        blank=True,
                        choices=[("controller", "Controller"), ("pilot", "Pilot"), ("system", "System")],
                        max_length=20,
                    ),
                ),
                (
                    "intent",
                    models.TextField(
                        blank=True, help_text="What the step is for. A deviation departs from it.", max_length=2000
                    ),
                ),
                ("branches", models.JSONField(blank=True, default=list)),
                ("description", models.TextField(blank=True, max_length=20000)),
                ("position", models.IntegerField()),
                (
                    "procedure",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT, related_name="steps", to="hazop_app.procedure"
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
                    ),
                ),
            ],
            options={
                "ordering": ["procedure__position", "procedure_id", "position", "id"],
            },
        ),
        migrations.CreateModel(
            name="NotCredible",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=500)),
                ("deleted", models.BooleanField(default=False)),
                ("reason", models.TextField(max_length=2000)),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="hazop_app.project"
                    ),
                ),
                (
                    "step",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="hazop_app.step"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "guide words that are not credible at a step",
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="deviation",
            name="step",
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, to="hazop_app.step"),
        ),
        migrations.CreateModel(
            name="Subtotal",
            fields=[
                ("key", models.CharField(max_length=50, primary_key=True, serialize=False)),
                ("step", models.BigIntegerField(null=True)),
                ("sums", models.TextField()),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="subtotals", to="hazop_app.project"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100)),
                ("prefix", models.CharField(max_length=12)),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("last_used_at", models.DateTimeField(null=True)),
                (
                    "read_only",
                    models.BooleanField(default=False, help_text="It can read and export, but change nothing."),
                ),
                ("expires_at", models.DateTimeField(null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="tokens", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "project",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uploads",
                        to="hazop_app.project",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Assessment",
            fields=[
                (
                    "deviation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="assessment",
                        serialize=False,
                        to="hazop_app.deviation",
                    ),
                ),
                ("step", models.BigIntegerField(null=True)),
                ("severity", models.CharField(max_length=80, null=True)),
                ("probability", models.FloatField(null=True)),
                ("likelihood", models.FloatField(null=True)),
                ("likelihood_class", models.CharField(max_length=80, null=True)),
                ("risk", models.FloatField(null=True)),
                ("level", models.CharField(max_length=30, null=True)),
                ("residual_risk", models.FloatField(null=True)),
                ("residual_risk_general", models.FloatField(null=True)),
                ("residual_likelihood_class", models.CharField(max_length=80, null=True)),
                ("residual_level", models.CharField(max_length=30, null=True)),
                ("residual_pending", models.BooleanField()),
                ("residual_general_pending", models.BooleanField()),
                ("overridden", models.TextField()),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="assessments", to="hazop_app.project"
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="deviationmitigation",
            constraint=models.UniqueConstraint(fields=("deviation", "mitigation"), name="mitigation_listed_once"),
        ),
        migrations.AddConstraint(
            model_name="membership",
            constraint=models.UniqueConstraint(fields=("project", "user"), name="one_membership_a_user"),
        ),
        migrations.AddConstraint(
            model_name="likelihoodclass",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="likelihoodclass_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="hep",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="hep_key_is_unique"),
        ),
        migrations.AddIndex(
            model_name="change",
            index=models.Index(fields=["project", "batch", "number"], name="changes_of_a_batch"),
        ),
        migrations.AddIndex(
            model_name="change",
            index=models.Index(fields=["object_id", "kind"], name="changes_of_an_object"),
        ),
        migrations.AddConstraint(
            model_name="change",
            constraint=models.UniqueConstraint(fields=("project", "number"), name="change_number_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="psf",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="psf_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="deviationpsf",
            constraint=models.UniqueConstraint(fields=("deviation", "psf"), name="psf_listed_once"),
        ),
        migrations.AddConstraint(
            model_name="reportasset",
            constraint=models.UniqueConstraint(fields=("project", "kind"), name="one_asset_of_a_kind"),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(fields=("project", "number"), name="revision_number_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="severity",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="severity_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="signature",
            constraint=models.UniqueConstraint(fields=("revision", "signed_by"), name="one_signature_a_person"),
        ),
        migrations.AddIndex(
            model_name="deviation",
            index=models.Index(fields=["project", "position", "deleted"], name="rows_in_order"),
        ),
        migrations.AddConstraint(
            model_name="deviation",
            constraint=models.UniqueConstraint(fields=("project", "ref"), name="ref_is_unique"),
        ),
    ]
