"""What the settings take from the environment and the data folder."""

import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import platformdirs
from django.core.exceptions import ImproperlyConfigured


def data_dir() -> Path:
    chosen = os.environ.get("HAZOP_DATA_DIR")
    folder = Path(chosen).expanduser() if chosen else platformdirs.user_data_path("hazop-workbench", appauthor=False)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder.resolve()


def secret_key(folder: Path) -> str:
    if given := os.environ.get("HAZOP_SECRET_KEY"):
        return given
    path = folder / "secret-key"
    if not path.exists():
        # Written aside and linked, so that processes that start together all read one whole key.
        handle, draft = tempfile.mkstemp(dir=folder)
        with os.fdopen(handle, "w") as file:
            file.write(secrets.token_urlsafe(50))
        try:
            with suppress(FileExistsError):
                os.link(draft, path)
        except OSError:  # a file system with no links
            Path(draft).replace(path)
        Path(draft).unlink(missing_ok=True)
    return path.read_text().strip()


def listed(name: str) -> list[str]:
    return [item.strip() for item in os.environ.get(name, "").split(",") if item.strip()]


def is_set(name: str) -> bool:
    return os.environ.get(name, "").lower() in ("1", "true", "yes", "on")


def public_url() -> str:
    url = os.environ.get("HAZOP_URL", "").rstrip("/")
    if url and not re.fullmatch(r"https?://[^/?#\s]+", url):
        raise ImproperlyConfigured("HAZOP_URL needs the form https://HOST, with no path.")
    return url


def oidc_provider() -> dict[str, Any] | None:
    """In the form of django-allauth's settings."""
    url, client, secret = (os.environ.get(f"HAZOP_OIDC_{name}", "") for name in ("URL", "CLIENT_ID", "CLIENT_SECRET"))
    if bool(url) != bool(client):
        raise ImproperlyConfigured("Single sign-on needs both HAZOP_OIDC_URL and HAZOP_OIDC_CLIENT_ID.")
    name = os.environ.get("HAZOP_OIDC_NAME") or "single sign-on"
    provider = {"provider_id": "oidc", "name": name, "client_id": client, "secret": secret}
    return provider | {"settings": {"server_url": url.rstrip("/")}} if url else None
