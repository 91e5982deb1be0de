from lims.models.authorisations import Authorisation
from lims.models.backups import DailyBackup
from lims.models.bookmarks import Bookmark
from lims.models.drafts import Draft, PendingFile, RememberedChoices, SentForm
from lims.models.files import Attachment, StoredFile
from lims.models.jobs import Job, UnfinishedTries
from lims.models.laboratory import Laboratory
from lims.models.people import ApiToken, Role, User
from lims.models.record import Record
from lims.models.security import Attempts, SecondFactor
from lims.models.trail import TrailEntry

__all__ = [
    "ApiToken",
    "Attachment",
    "Attempts",
    "Authorisation",
    "Bookmark",
    "DailyBackup",
    "Draft",
    "Job",
    "Laboratory",
    "PendingFile",
    "Record",
    "RememberedChoices",
    "Role",
    "SecondFactor",
    "SentForm",
    "StoredFile",
    "TrailEntry",
    "UnfinishedTries",
    "User",
]
