"""A list of specimens from a file."""

from collections.abc import Sequence
from itertools import groupby

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_noop

from calculations.core.declarations import Declared
from calculations.importing.columns import wanted_columns
from lims.imports.page import at_row
from lims.models import User
from lims.services import service
from lims.spelling import fold
from lims.tables.reader import Row
from lims.tables.wanted import Wanted
from specimens.models import Batch, Specimen
from specimens.services import REGISTRARS, register_specimens

COLUMNS = (
    Declared("serial", str, gettext_noop("Specimen")),
    Declared("heat", str, gettext_noop("Heat"), required=False),
)


def wanted() -> list[Wanted]:
    return wanted_columns(Declared("specimens", list, "", columns=COLUMNS))


@service(*REGISTRARS)
def register_list(actor: User, batch: Batch, rows: Sequence[Row]) -> None:
    """Register every specimen of the list, or none if one is refused."""
    for heat, group in groupby(rows, key=lambda row: row.values.get("heat", "")):
        _register(actor, batch, "" if fold(heat) == fold(batch.heat) else heat, list(group))


def _register(actor: User, batch: Batch, own_heat: str, rows: Sequence[Row]) -> None:
    serials = [" ".join(row.values["serial"].split()) for row in rows]
    try:
        Specimen._meta.get_field("own_heat").run_validators(own_heat)
        register_specimens(actor, batch, serials=serials, own_heat=own_heat)
    except ValidationError as refusal:
        # What is wrong with serials already names them.
        if "serials" in refusal.update_error_dict({}):
            raise
        about_heat = ValidationError({"heat": refusal.messages})
        raise ValidationError(at_row(rows[0], about_heat, wanted())) from refusal
