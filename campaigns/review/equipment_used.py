"""The equipment that a campaign used or still needs, and its certificates."""

from collections import defaultdict
from datetime import date

from django.db.models import prefetch_related_objects
from django.utils import timezone
from django.utils.translation import gettext_noop

from calculations.core.ranges import Quantity
from calculations.core.text import Text, say
from campaigns.state.progress import Progress
from campaigns.state.tasks import State
from equipment.models import Certificate, Equipment
from lims.localisation.calendar import days_between


def days_of_use(progress: Progress) -> dict[Equipment, set[date]]:
    days: dict[Equipment, set[date]] = defaultdict(set)
    for run in progress.runs:
        for stretch in run.log.stretches():
            if stretch.cycles:
                days[run.rig] |= days_between(stretch.first.at, stretch.last.at)
        if run.log.entries:
            days[run.rig].add(timezone.localdate(run.starts_at))
    for _task, measurement in progress.with_instruments:
        for use in measurement.uses.all():
            days[use.equipment].add(use.used_on)
    for reading in progress.room_readings:
        days[reading.instrument].add(reading.day)
    prefetch_related_objects(list(days), "certificates")
    return days


def certificates_used(progress: Progress) -> list[Certificate]:
    """Return the certificates that were in force on the days of use."""
    uses = days_of_use(progress).items()
    found = (equipment.certificate_on(day) for equipment, days in uses for day in sorted(days))
    return list(dict.fromkeys(filter(None, found)))


def uncertified(progress: Progress) -> dict[Equipment, Text]:
    message = gettext_noop("{equipment} had no valid certificate on {day}.")
    return {
        equipment: say(message, equipment=str(equipment), day=gaps[0])
        for equipment, days in days_of_use(progress).items()
        if (gaps := equipment.uncertified(days))
    }


def used_while_suspect(progress: Progress) -> list[tuple[Equipment, Text]]:
    """Return the equipment that was used between two good checks, with a failed one between."""
    message = gettext_noop(
        "{equipment} failed a check on {day}, and may have been wrong when it was used."
    )
    uses = days_of_use(progress)
    prefetch_related_objects(list(uses), "upkeep")
    return [
        (equipment, say(message, equipment=str(equipment), day=failure.done_on))
        for equipment, days in uses.items()
        for failure in equipment.failed_checks
        if any(map(failure.casts_doubt_on, days))
    ]


def unmeasurable(progress: Progress) -> list[Quantity]:
    """Return the quantities that open steps need and no instrument in service measures."""
    tasks = progress.in_state(State.TO_DO) if progress.campaign.is_editable else ()
    wanted = {need.quantity for task in tasks for need in task.step.needs_for(task.sourced or {})}
    owned = Equipment.objects.filter(kind=Equipment.Kind.INSTRUMENT, in_service=True).only("ranges")
    return sorted(one for one in wanted if not any(tool.measures(one) for tool in owned))
