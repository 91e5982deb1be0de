"""The tables of old names. When you move or rename something public, add a line here."""

from collections.abc import Callable
from decimal import Decimal
from operator import attrgetter, methodcaller
from typing import Any

from lims.compatibility.flags import FLAG_READERS

BEAMS = "calculations.standards.gost34769"

# By package: an old module, and the other modules that have its names now.
_MOVED = {
    "lims": {
        **{name: f"jobs/{name}" for name in ("broker", "locks", "scheduler")},
        **{f"security/{name}": f"{name}/security" for name in ("forms", "middleware", "views")},
        **{f"formats{end}": f"localisation/formats{end}" for end in ("", "/en", "/ru", "/zh_Hans")},
        **{
            f"formats/{x}/formats": f"localisation/formats/{x}/formats"
            for x in ("en", "ru", "zh_Hans")
        },
        "calendar": "localisation/calendar",
        "data_folder": "storage/data_folder",
        "paging": "lists/paging",
        "services/files": "services/uploads",
        "tables/files": "",
        "tables/numerals": "numbers tables/marks",
        "tables/sheets": "numbers tables/worksheets",
        "trail/hashing": "hashing",
    },
    "calculations": {
        **{name: f"presentation/{name}" for name in ("charts", "forms", "sheets", "wording")},
        **{f"imports{end}": f"importing{end}" for end in ("", "/machine", "/targets", "/views")},
        **{
            f"records{end}": f"recordings{end}"
            for end in ("", "/clock", "/layout", "/lines", "/rows")
        },
        "contract": "presentation/as_json",
        "core/programmes": "core/entries core/steps core/sources",
        "core/recordings": "",
        "core/rigs": "",
        "core/sources": "",
        "core/worksheet": "core/working",
        "curves": "importing/curves",
        "reference": "presentation/as_text",
        "signals": "recordings/counting recordings/signals",
        "standards": "registry",
        "standards/gost32208/steps": "",
        "standards/stb1274/life_programmes": "",
        "standards/tbt2211/inspected_spring": "standards/tbt2211/drawing",
        "tables": "importing/columns",
    },
    BEAMS: {
        **{name: f"acceptance/{name}" for name in ("batch", "beam", "heats", "measures", "papers")},
        **{name: f"defects/{name}" for name in ("adviser", "defect")},
        **{name: f"periodic/{name}" for name in ("destructive", "retest")},
        **{
            name: f"fatigue/{name}"
            for name in ("curve", "curve_chart", "regime", "regression", "required_cycles")
        },
        **{
            name: f"service_life/{name}"
            for name in (
                "amplitudes",
                "damage",
                "estimate",
                "loading",
                "premises",
                "rainflow",
            )
        },
        "acceptance": "acceptance/programme",
        "fatigue": "fields",
        "fatigue_programmes": "fatigue/programmes",
        "periodic": "periodic/programmes",
        "rules": "defects/remedies",
        "service_life": "service_life/life",
        "trial": "defects/assessment",
    },
    "campaigns": {
        **{name: f"state/{name}" for name in ("board", "progress")},
        **{name: f"sampling/{name}" for name in ("heats", "stock")},
        **{name: f"release/{name}" for name in ("qualification", "suspension")},
        "api/runs": "",
        "basis": "sampling/reference_test",
        "booking": "rigs/availability",
        "findings": "review/deviations review/equipment_used review/corrections",
        "forms/bookings": "",
        "guide": "state/next_action",
        "models/campaign": "models/decisions",
        "observing": "rigs/readings_due",
        "obstacles": "review/submission_blockers",
        "reporting": "rigs",
        "reporting/api": "api/rig_reports",
        "reporting/confirming": "services/confirmations",
        "reporting/receiving": "services/rig_reports rigs/out_of_tolerance",
        "reporting/stops": "rigs/stops",
        "reporting/strays": "rigs/out_of_tolerance",
        "reporting/views": "views/rig_reports",
        "reporting/watch": "rigs/watch",
        "slots": "state/tasks",
        "timeline": "rigs/timeline",
        "views": "",
    },
    "protocols": {
        "auditing": "checking/auditing",
        "snapshot": "",
        "templatetags/protocols": "",
        "verification": "checking/verification checking/recomputation checking/differences",
        "views/review": "views/submission",
    },
}
MOVED = {
    f"{package}.{old}".replace("/", "."): [
        f"{package}.{one}".replace("/", ".") for one in new.split()
    ]
    for package, modules in _MOVED.items()
    for old, new in modules.items()
}
MOVED["calculations.imports.presses"] = ["lims.imports.memory"]
for _part in ("layout", "lines"):
    MOVED[f"calculations.records.{_part}"] += ["lims.numbers", "lims.tables.delimited"]

# Old names in those modules, and what each is now. Of several, the one that the module has.
RENAMED = {
    **{f"{x}Record": f"{x}Snapshot" for x in ("Certificate", "Draw", "Entry", "Equipment", "Run")},
    "BASIS": "REFERENCE_TEST",
    "MAX_LINE_CHARACTERS": "MAX_LINE_LENGTH",
    "NUMBER": "PLAIN_NUMBER",
    "Obstacle": "Blocker",
    "PLAN": "BOOKING",
    "Plan": "Booking",
    "PlanForm": "ProposalForm",
    "RECORDS": "ORIGINS",
    "RIG_WORK": "RIG_RUN",
    "RecordSummary": "RecordingSummary",
    "RigWork": "RigRun",
    "Sheet": "SheetTable Worksheet",
    "Slot": "Task",
    "StepRecord": "TaskSnapshot",
    "Worksheet": "Working",
    "corrections": "corrected_readings",
    "count_record": "count_recording",
    "deviations": "deviations_of",
    "find_slot": "find_task",
    "obstacles": "blockers_of",
    "read_sheets": "read_worksheets",
    "record_of": "task_of",
}
# By module: old names that have no counterpart, and what stands in for each.
STAND_INS: dict[str, dict[str, Any]] = {
    "campaigns.api.runs": {"FREQUENCY": {"min_value": Decimal("0.1"), "max_value": Decimal(1000)}},
    "campaigns.obstacles": {
        "details_url": lambda campaign: campaign.batch_details_url,
        "is_open": lambda slot, has_failed: slot.is_open(has_failed=has_failed),
        "lacking_details": lambda campaign: campaign.lacking_details,
        "lacks_files": lambda slot: slot.lacks_files,
    },
}

# By the start of a module's path: old keywords of its functions and methods, and the new ones.
KEYWORDS = {
    "calculations.core": {"sheet": "working"},
    "calculations.standards": {"sheet": "working", "plan": "programme"},
    "campaigns.forms": {"slots": "tasks"},
    **{f"campaigns.{part}": {"slot": "task"} for part in ("review", "sampling", "state")},
    "campaigns.rigs": {"slot": "task", "plan": "booking"},
    "campaigns.services.bookings": {"plan": "booking"},
    "campaigns.services.samples": {"plan": "programme"},
    "lims.tables": {"sheet": "worksheet", "sheets": "worksheets"},
    "protocols.layout": {"records": "tasks"},
    "protocols.templatetags": {"records": "tasks"},
}


# Old attributes of classes, by module and class.
ATTRIBUTES: dict[str, dict[str, Callable[[Any], Any]]] = {
    **FLAG_READERS,
    "campaigns.models.campaign:Campaign": {"plan": methodcaller("get_programme")},
    "campaigns.forms.bookings:ProposalForm": {"plan": attrgetter("booking")},
    "overview.due:Due": {"plan": attrgetter("programme")},
    "campaigns.state.progress:Progress": {
        "plan": attrgetter("programme"),
        "slot": attrgetter("task"),
        "slots": attrgetter("tasks"),
    },
    **{
        f"lims.tables.{kind}": {"sheet": attrgetter("worksheet")}
        for kind in ("blocks:Block", "layout:Layout")
    },
    "lims.tables.reader:Table": {"sheets": attrgetter("worksheets")},
    "protocols.layout:Section": {"record": attrgetter("task"), "records": attrgetter("tasks")},
    "protocols.snapshot:Snapshot": {
        "form": methodcaller("get_document"),
        "plan": methodcaller("get_programme"),
        "rules": methodcaller("get_standard"),
    },
    "specimens.models:Product": {"rules": methodcaller("get_standard")},
}
