from django.db import models

from lims.models.people import User


class Draft(models.Model):
    """What a person has typed into a form and not yet saved. It is no record."""

    user = models.ForeignKey(User, models.PROTECT, related_name="drafts")
    key = models.CharField(max_length=200)
    query = models.TextField()
    saved_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_draft_a_form")]

    def __str__(self) -> str:
        return self.key
