from django.apps import AppConfig


class CampaignsConfig(AppConfig):
    name = "campaigns"

    def ready(self) -> None:
        from calculations.models import Calculation
        from campaigns.services.calculating import carry_on
        from lims.jobs import job_done

        job_done.connect(carry_on, sender=Calculation)
