"""Against a real OpenID Connect provider on loopback."""

import re

import pytest
import requests
from oidc_provider_mock import run_server_in_thread

from hazop_app.models import User
from tests.server import free_port


def configure(settings, url):
    app = {
        "provider_id": "oidc",
        "name": "Staff login",
        "client_id": "hazop",
        "secret": "s",
        "settings": {"server_url": url},
    }
    settings.OIDC, settings.SOCIALACCOUNT_PROVIDERS = (
        app,
        {"openid_connect": {"APPS": [app], "OAUTH_PKCE_ENABLED": True}},
    )
    return url


@pytest.fixture
def provider(db, settings, monkeypatch):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
    monkeypatch.setenv("no_proxy", "localhost")
    with run_server_in_thread() as server:
        yield configure(settings, f"http://localhost:{server.server_port}")


def sign_on(client, provider, subject, claims=None, answer=None, **form):
    """The page on which it ends."""
    if claims:
        requests.put(f"{provider}/users/{subject}", json=claims, timeout=10).raise_for_status()
    to_provider = client.post("/sso/oidc/", form, SERVER_NAME="testserver")["Location"]
    back = requests.post(to_provider, answer or {"sub": subject}, allow_redirects=False, timeout=10)
    return client.get(back.headers["Location"], follow=True)


def test_a_first_login_makes_an_account_and_a_second_finds_it(provider, client):
    assert "Log in with Staff login" in client.get("/login/").text
    for name in ("controller", "renamed"):
        assert sign_on(client, provider, "17", {"preferred_username": name}).context["user"].username == "controller"
        client.logout()
    assert not User.objects.get().has_usable_password()


def test_a_name_or_an_address_in_common_does_not_open_anothers_account(provider, client, owner, project):
    User.objects.update(email="owner@example.org")
    page = sign_on(
        client, provider, "18", {"preferred_username": "owner", "email": "owner@example.org", "email_verified": True}
    )
    assert re.fullmatch(r"owner\d+", page.context["user"].username)
    assert client.get(f"/projects/{project.pk}/").status_code == 404


def test_a_user_links_their_account_and_cannot_log_in_once_it_is_disabled(provider, client, owner):
    assert "You can log in with" in sign_on(owner.browser, provider, "19", process="connect").text
    assert sign_on(client, provider, "19").context["user"] == owner.user
    User.objects.update(is_active=False)
    assert "This account is disabled" in sign_on(client, provider, "19").text


def test_it_leads_back_to_an_invitation(provider, client, owner, project):
    path = owner.add("invitations/", role="editor")["link"].removeprefix("http://testserver")
    assert "Join as pilot" in sign_on(client, provider, "20", {"preferred_username": "pilot"}, next=path).text


def test_a_refusal_or_a_provider_that_is_away_is_explained(provider, client, settings):
    assert "did not work" in sign_on(client, provider, "21", answer={"action": "deny"}).text
    assert "did not work" in client.get("/sso/oidc/callback/?code=made-up&state=made-up", follow=True).text
    configure(settings, f"http://localhost:{free_port()}")
    assert "did not work" in client.post("/sso/oidc/", follow=True).text
    assert not User.objects.exists()


def test_it_is_off_until_it_is_configured(db, client):
    assert (client.post("/sso/oidc/").status_code, "sso" in client.get("/login/").text.split("<main")[1]) == (
        404,
        False,
    )
