"""Specimens that follow one another in an export, and are told apart by one of its columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter

from django.utils.translation import gettext as _

from lims.numbers import is_number
from lims.tables.blocks import Channel
from lims.tables.curves import MIN_POINTS, START_SHARE, Sample
from lims.tables.findings import Findings
from lims.tables.headings import has_stem
from lims.tables.vocabulary import SPECIMEN_STEMS, STAGE_STEMS
from lims.tables.worksheets import Line


@dataclass(frozen=True)
class Track:
    """The samples of one specimen, or of several in a row, with the lines that they come from."""

    samples: list[Sample]
    lines: list[Line]
    # The columns that are neither the load nor the deflection.
    spare: list[Channel]

    def labels(self, position: int) -> list[str]:
        """A label may stand in the first of its rows alone."""
        labels, last = [], ""
        for line in self.lines:
            labels.append(last := line.at(position) or last)
        return labels

    def split(self, position: int) -> list[list[Sample]]:
        specimens: dict[str, list[Sample]] = {}
        for label, sample in zip(self.labels(position), self.samples, strict=True):
            specimens.setdefault(label, []).append(sample._replace(specimen=label))
        return list(specimens.values())


def specimen_column(track: Track, findings: Findings) -> int | None:
    """The column that tells specimens apart: 0 if there is none, and None if it is asked about."""
    for channel in track.spare:
        if channel.unit or has_stem(channel.name, STAGE_STEMS):
            continue
        labels = track.labels(channel.position)
        if not 1 < len(set(labels)) <= len(labels) / MIN_POINTS:
            continue
        is_named = has_stem(channel.name, SPECIMEN_STEMS)
        if not (is_named or _each_is_a_test(labels, track.samples)):
            continue
        parts = {"heading": channel.heading or f"#{channel.position}"}
        if is_named or not any(map(is_number, set(labels))):
            findings.note(_("The column “%(heading)s” tells the specimens apart.") % parts)
            return channel.position
        message = _("Does the column “%(heading)s” tell different specimens apart?") % parts
        findings.ask("specimen_column", message, {channel.position: _("yes"), 0: _("no")})
        return None
    return 0


def _each_is_a_test(labels: Sequence[str], samples: Sequence[Sample]) -> bool:
    """Under each label, the load starts low and then grows high."""
    low_kn = 3 * START_SHARE * max(abs(sample.load_kn) for sample in samples)
    labelled, period = list(zip(labels, samples, strict=True)), len(set(labels))
    if labels[period:] == labels[:-period]:  # The specimens take turns, row by row.
        labelled.sort(key=itemgetter(0))
    for _label, run in groupby(labelled, key=itemgetter(0)):
        loads_kn = [abs(sample.load_kn) for _label, sample in run]
        if len(loads_kn) < MIN_POINTS or not loads_kn[0] < low_kn < max(loads_kn):
            return False
    return True
