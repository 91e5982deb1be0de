from django.apps import AppConfig


class OverviewConfig(AppConfig):
    name = "overview"

    def ready(self) -> None:
        from lims.jobs.scheduler import round_begun
        from lims.trail import extracts
        from overview.notices.sending import send_in_background
        from overview.outlooks import DRIFTS, OUTLOOKS

        extracts.register(OUTLOOKS, DRIFTS)
        round_begun.connect(send_in_background)
