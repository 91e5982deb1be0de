from django.db import models

from calculations.models import verdict_choices
from campaigns.models.campaign import Campaign
from lims.localisation import in_present_language
from lims.models import User


class Summary(models.Model):
    """Where a campaign stands while it is worked on. Refresh `SUMMARIES` before reading it."""

    campaign = models.OneToOneField(
        Campaign, models.PROTECT, primary_key=True, related_name="summary"
    )
    verdict = models.CharField(max_length=20, choices=verdict_choices)
    is_conditional_pass = models.BooleanField(default=False)
    tasks_done = models.PositiveIntegerField()
    tasks_due = models.PositiveIntegerField()
    # The next action's label, by language, and its address. Both are blank while it calculates.
    action_labels = models.JSONField()
    action_url = models.TextField(blank=True)
    # Whoever last measured, or else opened it.
    holder = models.ForeignKey(User, models.PROTECT, related_name="+")
    # When it was opened, returned, resumed or opened for an amendment.
    since = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.campaign)

    @property
    def action_label(self) -> str:
        return in_present_language(self.action_labels)
