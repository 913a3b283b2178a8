import re
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.test import Client
from django.utils import timezone

from hazop_app.models import Token, User
from tests.clients import Person

PASSWORD = "a-long-password"


@pytest.fixture
def admin(db):
    person = Person("admin")
    User.objects.filter(username="admin").update(is_superuser=True)
    return person


def log_in(username, password, **headers):
    return Client().post("/login/", {"username": username, "password": password}, **headers).status_code


def set_password(page, password):
    client, link = Client(), re.search(r"http://testserver/password/[\w/-]+", page.text)[0]
    form = client.get(link, follow=True).request["PATH_INFO"]
    client.post(form, {"new_password1": password, "new_password2": password})
    return link


def test_an_administrator_adds_an_account_whose_user_sets_the_password_once(admin):
    link = set_password(admin.submit("/accounts/", {"action": "add", "username": "new"}), "mixed-approach-9")
    assert log_in("new", "mixed-approach-9") == 302
    assert "no longer works" in Client().get(link, follow=True).text
    assert "already exists" in admin.submit("/accounts/", {"action": "add", "username": "NEW"}).text


def test_a_reset_ends_the_old_password_and_sessions(admin, owner):
    page = admin.submit("/accounts/", {"action": "reset owner"})
    assert (log_in("owner", PASSWORD), owner.browser.get("/").status_code) == (200, 302)
    set_password(page, "mixed-approach-9")
    assert log_in("owner", "mixed-approach-9") == 302


def test_a_disabled_account_has_no_way_in(admin, owner):
    admin.submit("/accounts/", {"action": "disable owner"})
    ways = [log_in("owner", PASSWORD), owner.browser.get("/").status_code, owner.get("/api/v1/projects/").status_code]
    assert ways == [200, 302, 401]


def test_an_administrator_cannot_demote_themselves_and_sees_no_foreign_project(admin, project):
    assert admin.submit("/accounts/", {"action": "demote admin"}).status_code == 403
    assert admin.get(f"/api/v1/projects/{project.pk}/").status_code == 404


def test_five_failures_lock_that_name_at_that_address_for_a_while(owner, member):
    assert [log_in("owner", "wrong") for _ in range(5)] == [200] * 4 + [429]
    assert log_in("owner", PASSWORD, HTTP_X_FORWARDED_FOR="192.0.2.9") == 429
    assert [log_in("member", PASSWORD), log_in("owner", PASSWORD, REMOTE_ADDR="192.0.2.1")] == [302, 302]
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert log_in("owner", PASSWORD) == 302


def test_behind_a_proxy_only_the_address_that_it_saw_counts(owner, settings):
    settings.PUBLIC_URL = "http://testserver"
    tries = [log_in("owner", "wrong", HTTP_X_FORWARDED_FOR=f"198.51.100.{n}, 192.0.2.1") for n in range(5)]
    assert [tries[-1], log_in("owner", PASSWORD, HTTP_X_FORWARDED_FOR="192.0.2.2")] == [429, 302]


def test_a_reset_lifts_a_lock(admin, owner):
    assert [log_in("owner", "wrong") for _ in range(5)][-1] == 429
    set_password(admin.submit("/accounts/", {"action": "reset owner"}), "mixed-approach-9")
    assert log_in("owner", "mixed-approach-9") == 302


def test_a_token_can_be_read_only_and_expires(owner):
    owner.submit("/account/", {"action": "token", "name": "Dashboard", "days": 30, "read_only": "on"})
    token = Token.objects.get(name="Dashboard")
    assert (token.read_only, round((token.expires_at - timezone.now()) / timedelta(1))) == (True, 30)
    Token.objects.update(expires_at=timezone.now())
    answer = owner.get("/api/v1/projects/")
    assert (answer.status_code, "expired" in answer.json()["detail"]) == (401, True)
