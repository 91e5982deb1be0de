from django.apps import AppConfig


class CampaignsConfig(AppConfig):
    name = "campaigns"

    def ready(self) -> None:
        from calculations.models import Calculation
        from campaigns.models import Recording
        from campaigns.rigs.thinning import thin_old_minutes
        from campaigns.services.calculating import carry_on_after
        from campaigns.services.following import follow_record, follow_result
        from campaigns.services.recordings import use_count
        from campaigns.services.requests import follow_request
        from campaigns.services.samples import refuse_resizing
        from campaigns.state.summary import SUMMARIES
        from lims.jobs import job_done, jobs_ended
        from lims.jobs.scheduler import round_begun
        from lims.services import record_changed
        from lims.trail import extracts
        from specimens.customers.services import request_changed
        from specimens.services import batch_resizing

        jobs_ended.connect(carry_on_after, sender=Calculation)
        jobs_ended.connect(follow_result, sender=Calculation)
        job_done.connect(use_count, sender=Recording)
        batch_resizing.connect(refuse_resizing)
        record_changed.connect(follow_record)
        request_changed.connect(follow_request)
        round_begun.connect(thin_old_minutes)
        extracts.register(SUMMARIES)
