"""Logging in by OpenID Connect. django-allauth speaks the protocol; none of its pages or mail is used."""

from typing import Any

from allauth.account.adapter import DefaultAccountAdapter, get_adapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.providers.openid_connect import views
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST
from requests import RequestException

_FAILED = "Single sign-on did not work: it was refused or cancelled, or the provider cannot be reached."


def _back(request: HttpRequest, reason: str) -> HttpResponse:
    messages.error(request, reason)
    return redirect("account" if request.user.is_authenticated else "login")


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        """An account is matched by the provider's subject alone: a name or an address could be someone else's."""
        user = sociallogin.user
        if not sociallogin.is_existing:
            user.username = get_adapter().generate_unique_username([user.username, user.email, user.first_name, "user"])
            user.email, sociallogin.email_addresses = "", []
        elif not user.is_active:
            raise ImmediateHttpResponse(_back(request, "This account is disabled."))
        elif sociallogin.state.get("process") == "connect" and user != request.user:
            raise ImmediateHttpResponse(_back(request, f"That identity belongs to the account {user.username}."))

    def on_authentication_error(self, request: HttpRequest, *_: Any, **__: Any) -> None:
        raise ImmediateHttpResponse(_back(request, _FAILED))

    def get_connect_redirect_url(self, request: HttpRequest, socialaccount: Any) -> str:
        return reverse("account")


class QuietAccountAdapter(DefaultAccountAdapter):
    def add_message(self, *_: Any, **__: Any) -> None:
        """The pages show who is logged in, and whether an identity is linked."""


@login_not_required
@require_POST
def start(request: HttpRequest, provider_id: str) -> HttpResponse:
    try:
        return views.login(request, provider_id)
    except RequestException:
        return _back(request, _FAILED)


callback = views.callback
