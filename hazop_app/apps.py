from django.apps import AppConfig


class HazopApp(AppConfig):
    name = "hazop_app"

    def ready(self) -> None:
        from hazop_app.models.letter_case import ignore_case_in_every_alphabet

        ignore_case_in_every_alphabet()
