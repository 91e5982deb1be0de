"""What an amendment changes: each statement of two snapshots that differs, old and new."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from calculations.core.declarations import fields_of
from calculations.core.results import VERDICT_LABELS, Check, Finding, Result
from calculations.core.steps import Step
from calculations.presentation.wording import in_one_line, labelled, limit_of, stated, words
from protocols.layout import listed, log_lines
from protocols.particulars import Change
from protocols.rendering import in_its_language
from protocols.snapshot import Contents, File, Snapshot, TaskSnapshot

HASH_DIGITS = 8

# What one part of a document says: each item's name, and its text.
Items = Iterable[tuple[str, Any]]


def changes_between(old: Snapshot, new: Snapshot) -> list[Change]:
    """Return the changes in the order of the document, worded in the new one's language."""
    with in_its_language(new):
        before, after = _statements(old), _statements(new)
    return [
        Change(place=key[0], item=key[1], old=before.get(key, ""), new=after.get(key, ""))
        for key in after | before
        if before.get(key, "") != after.get(key, "")
    ]


def _statements(snapshot: Snapshot) -> dict[tuple[str, str, int], str]:
    """Return each text by its place, its name, and how often that name came before."""
    found, seen = {}, Counter[tuple[str, str]]()
    for place, items in _parts(snapshot):
        for name, text in items:
            found[place, str(capfirst(name)), seen[place, name]] = listed(text)
            seen[place, name] += 1
    return found


def _parts(snapshot: Snapshot) -> Iterator[tuple[str, Items]]:
    contents, programme = snapshot.contents, snapshot.get_programme()
    yield "", _heading(snapshot)
    yield "", _particulars(contents)
    drawing = fields_of(snapshot.get_standard().drawing).values()
    yield _("Drawing"), labelled(drawing, contents.subject.drawing).items()
    for task in contents.steps:
        step = programme.step(task.step)
        yield ", ".join(filter(None, (words(step.title), task.serial))), _task(step, task)
    for run in contents.runs:
        place = f"{_('Log')} ({', '.join(run.serials)})"
        yield place, [(_("Rig"), run.rig), (_("Photographs"), _files(run.photos))]
        yield place, map(_log_entry, log_lines(run, programme.rig_work(run.step)))
    yield _("Equipment"), _equipment(contents)
    air = ((listed(one.day), [one.temperature_c, one.humidity_percent]) for one in contents.room)
    yield f"{_('Air in the room')}, °C; %", air
    files = [(one.name, one.sha256) for one in contents.sources]
    files += [(one.file_name, one.sha256) for one in contents.recordings]
    yield _("Original files"), ((name, sha256[:HASH_DIGITS]) for name, sha256 in files)
    yield _("Deviations from the method"), ((_finding(one), True) for one in contents.deviations)


def _heading(snapshot: Snapshot) -> Items:
    laboratory = snapshot.laboratory
    yield _("Conclusion"), words(snapshot.contents.conformity.label)
    yield _("Laboratory"), [laboratory.name, laboratory.address, laboratory.accreditation]
    if release := snapshot.release:
        yield _("Inspection protocol"), release.protocol
        yield _("Pieces that may be shipped"), release.fit
        yield _("Pieces that are left out"), release.spent
    if order := snapshot.order:
        yield _("Purchaser"), order.purchaser
        yield _("Order"), order.number


def _particulars(contents: Contents) -> Items:
    subject, sampling = contents.subject, contents.sampling
    if request := contents.request:
        yield _("Customer"), [request.customer, request.address, request.contact]
        yield _("Request"), [request.number, request.dated, request.asked]
    if receipt := contents.receipt:
        yield _("Receipt of the specimens"), [receipt.received_on, receipt.condition]
        taken = [receipt.sampled_by, receipt.sampled_on, receipt.sampling_place]
        yield _("Sampling"), [*taken, receipt.sampling_act]
        yield _("Sampled by the customer"), receipt.is_sampled_by_customer
    yield _("Product"), [subject.name, subject.designation, subject.revision]
    yield _("Maker"), [subject.maker, subject.maker_location]
    yield _("Batch"), subject.batch
    yield _("Pieces in the batch"), subject.batch_size
    yield _("Heat"), sampling.heats or subject.heat
    yield _("Date of manufacture"), subject.made_on
    yield _("Maker's QC acceptance"), [subject.qc_document, subject.qc_accepted_on]
    yield _("Specimens"), subject.serials
    yield _("Agreement on the sample's size"), sampling.agreement
    yield _("Decision rule"), words(contents.decision_rule.label)
    yield _("Justification"), contents.deviation_reason
    yield _("Tested by"), contents.testers


def _task(step: Step, task: TaskSnapshot) -> Items:
    readings = labelled(step.typed, task.inputs or {})
    yield from readings.items()
    if task.result:
        yield from _result(task.result, readings)
    yield _("Date"), task.measured_on
    yield _("Instruments"), sorted(task.instruments)
    yield _("Attachments"), _files([*task.photos, *task.files])
    if report := task.outside:
        named = [report.laboratory, report.report, report.reported_on]
        yield _("Results of an outside laboratory"), named


def _result(result: Result, readings: Iterable[str]) -> Items:
    values = [(words(value.label), stated(value)) for value in result.values]
    yield from values
    said = {*readings, *dict(values)}
    for check in result.checks:
        if (label := words(check.label)) not in said:
            yield label, _found(check)
        yield f"{label}, {_('limit')}", limit_of(check)
    yield from ((ruling.subject, words(ruling.label)) for ruling in result.rulings)
    yield _("Outcome"), words(VERDICT_LABELS[result.verdict])


def _found(check: Check) -> str:
    return stated(check) or listed(check.passed)


def _log_entry(line: dict[str, Any]) -> tuple[str, Any]:
    entry = line["entry"]
    readings = [text for own in line["readings"].values() for text in own.values()]
    details = [entry.serial, words(line["fracture_kind"]), entry.note, *sorted(readings)]
    return str(line["kind"]), [entry.at, entry.counter, entry.frequency_hz, *details]


def _equipment(contents: Contents) -> Items:
    for one in contents.equipment:
        papers = [part for paper in one.certificates for part in (paper.number, paper.valid_until)]
        yield f"{one.name} {one.model}", [one.serial_number, one.inventory_number, *papers]


def _files(files: Iterable[File]) -> list[str]:
    return [f"{file.caption} ({file.sha256[:HASH_DIGITS]})" for file in files]


def _finding(finding: Finding) -> str:
    check = finding.check
    return listed(in_one_line(finding), check and f"{words(check.label)}: {_found(check)}")
