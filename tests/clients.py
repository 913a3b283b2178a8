import json

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from rest_framework.test import APIClient

from hazop_app.models import Membership, Project, User
from hazop_app.services import accounts, examples


class Person:
    """A user with a token for the API and a session for pages. A path with no leading slash is in their project."""

    def __init__(self, username):
        self.user = User.objects.create_user(username, password="a-long-password")
        self.api = APIClient(headers={"Authorization": f"Bearer {accounts.create_token(self.user, 'Tests')}"})
        self.browser = Client()
        self.browser.force_login(self.user)
        self.project = None

    def start_project(self, **values):
        answer = self.post("/api/v1/projects/", {"name": "Study"} | values)
        assert answer.status_code == 201, answer.content
        self.project = Project.objects.get(pk=answer.json()["id"])
        return self.project

    def join(self, project, role):
        Membership.objects.create(project=project, user=self.user, role=role)
        self.project = project
        return self

    def url(self, path):
        return path if path.startswith(("/", "http")) else f"/api/v1/projects/{self.project.pk}/{path}"

    def get(self, path):
        return self.api.get(self.url(path))

    def post(self, path, data=None, **options):
        return self.api.post(self.url(path), data, **options)

    def patch(self, path, data):
        return self.api.patch(self.url(path), data)

    def delete(self, path):
        return self.api.delete(self.url(path))

    def add(self, path, **values):
        answer = self.post(path, values)
        assert answer.status_code == 201, answer.content
        return answer.json()

    def add_row(self, **cells):
        return self.add("deviations/", **cells)

    def rows(self, query=""):
        return self.get(f"deviations/?{query}").json()["results"]

    def listed(self, path):
        answer = self.get(path)
        assert answer.status_code == 200, answer.content
        return answer.json()["results"]

    def refs(self, query=""):
        return [row["ref"] for row in self.rows(query)]

    def upload(self, content, name="rows.csv", **options):
        """The import's job, which has ended."""
        file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
        sent = {name: json.dumps(value) if isinstance(value, dict) else value for name, value in options.items()}
        answer = self.post("imports/", {"file": file} | sent, format="multipart")
        assert answer.status_code == 202, answer.content
        return self.get(f"/api/v1/jobs/{answer.json()['id']}/").json()

    def export(self, format, **options):
        answer = self.post("exports/", {"format": format} | options)
        assert answer.status_code == 202, answer.content
        job = self.get(f"/api/v1/jobs/{answer.json()['id']}/").json()
        assert job["state"] == "done", job["error"]
        return self.get(job["download"]).content

    def open_example(self, name="mixed-approaches"):
        self.project = examples.create(self.user, name)

    def page(self, path):
        return self.browser.get(f"/projects/{self.project.pk}/{path}")

    def submit(self, path, data):
        path = path if path.startswith("/") else f"/projects/{self.project.pk}/{path}"
        return self.browser.post(path, data, follow=True)
