from campaigns.models.campaign import Campaign, Decision, Draw, Member
from campaigns.models.measurements import Evaluation, InstrumentUse, Measurement
from campaigns.models.runs import Mount, Run, RunEntry

__all__ = [
    "Campaign",
    "Decision",
    "Draw",
    "Evaluation",
    "InstrumentUse",
    "Measurement",
    "Member",
    "Mount",
    "Run",
    "RunEntry",
]
