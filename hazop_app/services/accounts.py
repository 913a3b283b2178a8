"""The first account, and tokens for the API."""

import hashlib
import secrets
from datetime import timedelta

from django.core import signing
from django.db import connection, transaction
from django.utils import timezone

from hazop_app.models import Token, User
from hazop_app.services.errors import ForbiddenError

_SETUP_SALT = "first-account"
_SETUP_LIFETIME = timedelta(days=1)
_LAST_USE_PRECISION = timedelta(minutes=5)  # so that reading does not write each time


def needs_first_account() -> bool:
    return not User.objects.filter(is_superuser=True).exists()


def setup_code() -> str:
    return signing.TimestampSigner(salt=_SETUP_SALT, sep=".").sign(secrets.token_urlsafe(6))


def is_valid_setup_code(code: str) -> bool:
    try:
        signing.TimestampSigner(salt=_SETUP_SALT, sep=".").unsign(code, max_age=_SETUP_LIFETIME)
    except signing.BadSignature:
        return False
    return needs_first_account()


@transaction.atomic
def create_first_account(code: str, username: str, password: str) -> User:
    if connection.vendor == "postgresql":  # SQLite's immediate transaction is already exclusive
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {User._meta.db_table} IN EXCLUSIVE MODE")
    if not is_valid_setup_code(code):
        raise ForbiddenError("This link has been used.")
    return User.objects.create_superuser(username, password=password)


def create_token(user: User, name: str) -> str:
    """The secret, which cannot be shown again."""
    secret = f"hzp_{secrets.token_urlsafe(32)}"
    Token.objects.create(user=user, name=name, prefix=secret[:10], digest=_digest(secret))
    return secret


def find_token(secret: str) -> Token | None:
    token = Token.objects.select_related("user").filter(digest=_digest(secret), user__is_active=True).first()
    now = timezone.now()
    if token and (token.last_used_at is None or now - token.last_used_at > _LAST_USE_PRECISION):
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def _digest(secret: str) -> str:
    # A token has 256 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()
