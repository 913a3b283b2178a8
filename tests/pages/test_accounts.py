import re

from axes.models import AccessAttempt
from rest_framework.test import APIClient

from hazop_app.models import Token, User
from hazop_app.services import accounts

ACCOUNT = {"username": "first", "password1": "mixed-approach-9", "password2": "mixed-approach-9"}


def test_the_setup_link_works_once(db, client):
    link = f"/setup/{accounts.setup_code()}/"
    assert client.post(link, ACCOUNT).status_code == 302
    assert client.post(link, ACCOUNT | {"username": "second"}).status_code == 404
    assert [user.username for user in User.objects.all()] == ["first"]


def test_a_made_up_setup_link_creates_nothing(db, client):
    assert client.post("/setup/guess/", ACCOUNT).status_code == 404
    assert not User.objects.exists()


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(owner):
    secret = re.search(r"hzp_[\w-]{40,}", owner.submit("/account/", {"action": "token", "name": "Script"}).text)[0]
    api = APIClient(headers={"Authorization": f"Bearer {secret}"})
    assert api.get("/api/v1/projects/").status_code == 200
    assert secret not in owner.browser.get("/account/").text + str(list(Token.objects.values()))
    owner.submit("/account/", {"revoke": Token.objects.get(name="Script").pk})
    assert api.get("/api/v1/projects/").status_code == 401


def test_nobody_revokes_anothers_token(owner, outsider):
    outsider.submit("/account/", {"revoke": owner.user.tokens.get().pk})
    assert owner.get("/api/v1/projects/").status_code == 200


def test_only_the_health_check_needs_no_login(db, client):
    assert [client.get(path).status_code for path in ("/healthz", "/", "/account/", "/projects/1/")] == [
        200,
        302,
        302,
        302,
    ]


def test_a_username_too_long_to_exist_is_refused_and_not_stored(owner, client):
    page = client.post("/login/", {"username": "x" * 300, "password": "wrong"})
    assert (page.status_code, bool(page.context["form"].errors), AccessAttempt.objects.count()) == (200, True, 0)
