from django.apps import AppConfig


class ProtocolsConfig(AppConfig):
    name = "protocols"

    def ready(self) -> None:
        from campaigns.services.decisions import batch_decided
        from lims.jobs.scheduler import round_begun
        from lims.services.people import password_replaced
        from lims.trail.verification import auditing
        from protocols.checking.auditing import anchor_faults
        from protocols.checking.reassessment import reassess
        from protocols.services.keys import retire_keys
        from protocols.services.releases import follow_decision

        batch_decided.connect(follow_decision)
        password_replaced.connect(retire_keys)
        auditing.connect(anchor_faults)
        round_begun.connect(reassess)
