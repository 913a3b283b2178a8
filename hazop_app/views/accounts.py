from typing import Any, cast

from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm, UserCreationForm
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from hazop_app.models import Token, User
from hazop_app.services import accounts
from hazop_app.views.forms import form_for, posted

_PASSWORD_RULE = "At least 8 characters, and not a common password."


class FirstAccountForm(UserCreationForm):
    class Meta:
        model = User
        fields = ["username"]

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["username"].help_text = self.fields["password2"].help_text = ""
        self.fields["password1"].help_text = _PASSWORD_RULE


class Login(LoginView):
    template_name = "accounts/login.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(needs_first_account=accounts.needs_first_account(), **context)


@login_not_required
def setup(request: HttpRequest, code: str) -> HttpResponse:
    if not accounts.is_valid_setup_code(code):
        return render(request, "accounts/setup.html", status=404)
    form = FirstAccountForm(posted(request))
    if form.is_valid():
        user = accounts.create_first_account(code, form.cleaned_data["username"], form.cleaned_data["password1"])
        login(request, user, "django.contrib.auth.backends.ModelBackend")
        return redirect("projects")
    return render(request, "accounts/setup.html", {"form": form})


def account(request: HttpRequest) -> HttpResponse:
    user, action, secret = cast(User, request.user), request.POST.get("action"), None
    token_form = form_for(Token, ["name"], request.POST if action == "token" else None)
    token_form.fields["name"].label = "What the token is for"
    password_form = PasswordChangeForm(user, request.POST if action == "password" else None)
    password_form.fields["old_password"].widget.attrs.pop("autofocus")
    password_form.fields["new_password1"].help_text = _PASSWORD_RULE
    password_form.fields["new_password2"].help_text = ""
    if token_form.is_valid():
        secret = accounts.create_token(user, token_form.cleaned_data["name"])
    elif password_form.is_valid():
        update_session_auth_hash(request, password_form.save())
        messages.success(request, "Your password has been changed.")
        return redirect("account")
    elif (revoked := request.POST.get("revoke", "")).isdecimal():
        user.tokens.filter(pk=revoked[:18]).delete()
        messages.success(request, "The token has been revoked.")
        return redirect("account")
    context = {"token_form": token_form, "password_form": password_form, "secret": secret, "tokens": user.tokens.all()}
    return render(request, "accounts/account.html", context)
