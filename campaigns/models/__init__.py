from campaigns.models.campaign import Campaign, Draw, Member, Submission
from campaigns.models.circumstances import OutsideReport, RoomReading
from campaigns.models.decisions import Cure, Decision
from campaigns.models.measurements import Evaluation, InstrumentUse, Measurement
from campaigns.models.recordings import Recording
from campaigns.models.reports import RigMinute, RigToken
from campaigns.models.runs import Mount, Run, RunEntry
from campaigns.models.summary import Summary

__all__ = [
    "Campaign",
    "Cure",
    "Decision",
    "Draw",
    "Evaluation",
    "InstrumentUse",
    "Measurement",
    "Member",
    "Mount",
    "OutsideReport",
    "Recording",
    "RigMinute",
    "RigToken",
    "RoomReading",
    "Run",
    "RunEntry",
    "Submission",
    "Summary",
]
