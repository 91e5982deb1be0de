from campaigns.models.campaign import Campaign, Decision, Member
from campaigns.models.measurements import Evaluation, InstrumentUse, Measurement
from campaigns.models.runs import Mount, Run, RunEntry

__all__ = [
    "Campaign",
    "Decision",
    "Evaluation",
    "InstrumentUse",
    "Measurement",
    "Member",
    "Mount",
    "Run",
    "RunEntry",
]
