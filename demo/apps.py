from django.apps import AppConfig


class DemoConfig(AppConfig):
    name = "demo"

    def ready(self) -> None:
        from demo.controller import report
        from lims.jobs.scheduler import round_begun

        round_begun.connect(report)
