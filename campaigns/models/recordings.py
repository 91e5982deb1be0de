from decimal import Decimal
from math import isclose
from typing import Any

from django.db import models
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from calculations.core.inputs import Input, Problem, RefusedError
from calculations.core.recordings import QUANTITIES, UNITS, RecordingSummary
from calculations.core.text import Text, say
from calculations.presentation.wording import described
from calculations.recordings.counting import Counted, count_recording
from campaigns.models.campaign import Campaign
from lims.models import Job, StoredFile, User
from lims.models.record import between

MAX_RECORD_MB = 900
# Seconds, milliseconds or microseconds.
TICKS_IN_A_SECOND = (1, 10**3, 10**6)
# In kN or MPa. More is in another unit, or a logger's mark for an overload.
MAX_AMPLITUDE = 10_000


def quantity_choices() -> list[tuple[str, Any]]:
    return [(key, _(label)) for key, label in QUANTITIES.items()]


class RecordingSet(models.QuerySet["Recording"]):
    def current(self) -> list["Recording"]:
        """Keep the newest recording for each set of conditions."""
        ordered = self.filter(file__is_withdrawn=False).select_related("file").order_by("pk")
        return list({frozenset(one.conditions.items()): one for one in ordered}.values())


class Recording(Job):
    """A signal measured in service, and the count of its cycles."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="recordings")
    conditions = models.JSONField()
    quantity = models.CharField(_("quantity"), max_length=20, choices=quantity_choices)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", verbose_name=_("file"))
    column = models.PositiveIntegerField(_("column"), null=True, validators=between(1, 1000))
    sampling_hz = models.DecimalField(
        _("sampling rate"),
        max_digits=12,
        decimal_places=4,
        validators=between(Decimal("0.001"), 10**7),
    )
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    progress_percent = models.PositiveSmallIntegerField(default=0)
    # One of the two, once it is done.
    counted = models.JSONField(null=True)
    refusal = models.JSONField(null=True)

    objects = RecordingSet.as_manager()

    is_long = True
    untracked_fields = ("progress_percent",)
    hashed_fields = ("counted", "refusal")
    unshown_fields = ("campaign", "recorded_by", "counted", "refusal")

    class Meta:
        verbose_name = _("measured record")

    def __str__(self) -> str:
        return self.file.name

    @property
    def trail_subject(self) -> str:
        return self.campaign.reference

    def explain(self, field: "models.Field[Any, Any]", value: Any) -> dict[str, str]:
        if field.name == "conditions":
            return {gettext("Conditions"): self.described}
        return super().explain(field, value)

    @property
    def described(self) -> str:
        return described(self.campaign.get_programme().recorded_under or Input, self.conditions)

    @property
    def fault(self) -> Text | None:
        return Text.model_validate(self.refusal) if self.refusal else None

    @property
    def notes(self) -> list[Text]:
        return Counted.model_validate(self.counted).notes if self.counted else []

    @property
    def summary(self) -> RecordingSummary:
        counted = Counted.model_validate(self.counted)
        return RecordingSummary(
            conditions=self.conditions,
            quantity=self.quantity,
            file_name=self.file.name,
            sha256=self.file.sha256,
            duration_s=counted.samples / float(self.sampling_hz),
            **counted.model_dump(exclude={"step_s", "notes"}),
        )

    def perform(self) -> Counted | Problem:
        try:
            with self.file.open() as stream:
                counted = count_recording(
                    stream,
                    size_bytes=self.file.size_bytes,
                    column=self.column,
                    report=self._report,
                    unit=UNITS[self.quantity],
                )
        except RefusedError as refusal:
            return refusal.problems[0]
        if counted.max_amplitude > MAX_AMPLITUDE:
            message = gettext_noop("The recording has an amplitude over {most}. Check its unit.")
            return Problem("file", say(message, most=MAX_AMPLITUDE))
        # A time column seldom names its unit, so it only checks the rate that was given.
        ticks = (counted.step_s or 0) * float(self.sampling_hz)
        is_numbered = counted.step_s == 1
        if (
            ticks
            and not is_numbered
            and not any(isclose(ticks, unit, rel_tol=0.01) for unit in TICKS_IN_A_SECOND)
        ):
            message = gettext_noop("The file's time column does not agree with the sampling rate.")
            return Problem("file", say(message))
        return counted

    def _report(self, share: float) -> None:
        if (percent := int(share * 100)) != self.progress_percent:
            self.progress_percent = percent
            Recording.objects.filter(pk=self.pk).update(progress_percent=percent)

    def keep(self, outcome: Counted | Problem) -> None:
        if isinstance(outcome, Problem):
            self.refusal = outcome.message.model_dump(mode="json")
        else:
            self.counted = outcome.model_dump(mode="json")
