from django.core.exceptions import ValidationError

from hazop_app.cli import database
from hazop_app.cli.errors import CommandError


def run(username: str, create: bool) -> None:
    database.prepare()
    from hazop_app.models import User
    from hazop_app.services import accounts

    user = User.objects.filter(username=username).first()
    if user is None and not create:
        raise CommandError(f"There is no user {username!r}. Add --create to make one.")
    if user is None:
        user = User(username=username)
        user.set_unusable_password()
        try:
            user.full_clean()
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None
        user.save()
    if not user.is_active:
        raise CommandError(f"The account {username!r} is disabled.")
    print(accounts.create_token(user, "Command line"))
