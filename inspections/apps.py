from django.apps import AppConfig


class InspectionsConfig(AppConfig):
    name = "inspections"

    def ready(self) -> None:
        from calculations.registry import method_finders
        from inspections.offering import find_method

        method_finders.append(find_method)
