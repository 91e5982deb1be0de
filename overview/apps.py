from django.apps import AppConfig


class OverviewConfig(AppConfig):
    name = "overview"

    def ready(self) -> None:
        from lims.jobs.scheduler import round_begun
        from overview.notices.sending import send_in_background

        round_begun.connect(send_in_background)
