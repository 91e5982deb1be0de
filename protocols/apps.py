from django.apps import AppConfig


class ProtocolsConfig(AppConfig):
    name = "protocols"

    def ready(self) -> None:
        from campaigns.release.standing import examining_basis
        from campaigns.services.decisions import batch_decided
        from lims.jobs.scheduler import round_begun
        from lims.services.people import account_changed, password_replaced
        from lims.trail import extracts
        from lims.trail.verification import auditing
        from protocols.checking.auditing import anchor_faults
        from protocols.checking.reassessment import reassess
        from protocols.services.flags import doubt_revoked
        from protocols.services.keys import retire_former_signers, retire_keys
        from protocols.services.releases import follow_decision
        from protocols.turns import TURNS

        batch_decided.connect(follow_decision)
        examining_basis.connect(doubt_revoked)
        password_replaced.connect(retire_keys)
        account_changed.connect(retire_former_signers)
        # For accounts that were closed under a release that kept their keys.
        round_begun.connect(retire_former_signers)
        auditing.connect(anchor_faults)
        round_begun.connect(reassess)
        extracts.register(TURNS)
