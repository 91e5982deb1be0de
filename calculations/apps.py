from django.apps import AppConfig


class CalculationsConfig(AppConfig):
    name = "calculations"

    def ready(self) -> None:
        from calculations.registry import standards

        # A package may define quantities, which forms and the API then offer.
        standards()
