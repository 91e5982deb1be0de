"""Each change of state is one function, which pages, the API and the demo all call."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import wraps
from typing import Any, TypeVar, cast

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.dispatch import Signal
from django.utils.translation import gettext as _

from lims.models import Record, Role, User
from lims.services.uploads import Upload, writing_ahead
from lims.trail.writing import RecordT, on_laboratory_clock, sole_writer

ServiceT = TypeVar("ServiceT", bound=Callable[..., Any])
ResultT = TypeVar("ResultT")
# The values of several records, each under a key of its own.
Rows = Mapping[str, Mapping[str, Any]]

# Sent with `actor` and `record` when something that tests may rest on has changed.
record_changed = Signal()


def service(*roles: Role, writes: bool = True) -> Callable[[ServiceT], ServiceT]:
    """Make a function a service: check the actor's role, then run it under the write lock.

    Records among the arguments are read again first, so the function never sees a stale copy.
    Uploads among them are written to the file store before the lock is taken. Without `writes`,
    the function only reads, and takes no lock.
    """

    def decorate(function: ServiceT) -> ServiceT:
        @wraps(function)
        def guarded(actor: User, /, *args: Any, **kwargs: Any) -> Any:
            arguments = (actor, *args, *kwargs.values())
            uploads = list(_uploads_among(arguments))
            with (
                writing_ahead(uploads if uploads and actor.holds(*roles) else ()),
                sole_writer() if writes else on_laboratory_clock(),
            ):
                for argument in arguments:
                    if isinstance(argument, Record) and argument.pk:
                        argument.refresh_from_db()
                actor.require(*roles)
                return function(actor, *args, **kwargs)

        return cast(ServiceT, guarded)

    return decorate


def _uploads_among(arguments: Iterable[Any]) -> Iterator[Upload]:
    for argument in arguments:
        if isinstance(argument, UploadedFile):
            yield argument
        elif isinstance(argument, list | tuple):
            yield from _uploads_among(argument)


def announce(actor: User, record: RecordT) -> RecordT:
    """Let the floors above follow a change to the record, in the same transaction."""
    record_changed.send(sender=type(record), actor=actor, record=record)
    return record


def for_each_row(rows: Rows, act: Callable[..., ResultT]) -> list[ResultT]:
    """Call `act` with each row's values. Raise all the refusals together, each at `key-field`."""
    results, errors = [], {}
    for key, values in rows.items():
        try:
            results.append(act(**values))
        except ValidationError as refusal:
            for name, own in refusal.update_error_dict({}).items():
                errors[name if name == NON_FIELD_ERRORS else f"{key}-{name}"] = own
    if errors:
        raise ValidationError(errors)
    return results


def who_can(*roles: Role) -> str:
    """Return a sentence that names the people who hold one of the roles."""
    people = (one for one in User.objects.order_by("full_name") if one.holds(*roles))
    if names := ", ".join(map(str, people)):
        return _("Who can do it: %(names)s.") % {"names": names}
    return _("Nobody has that role yet. Ask the administrator.")


def require_reason(reason: str, field: str = "reason") -> None:
    if not reason.strip():
        raise ValidationError({field: _("Give the reason.")})


def require_in_bounds(model: type[Record], **values: object) -> None:
    """Refuse, by field, the values that the validators of the model's fields refuse."""
    others = [field.name for field in model._meta.fields if values.get(field.name) is None]
    model(**values).clean_fields(exclude=others)


def validated(record: Record, **values: object) -> None:
    """Set the values on a record and refuse them, by field, if they are not valid."""
    for name, value in values.items():
        setattr(record, name, value)
    record.full_clean()
