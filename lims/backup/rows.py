"""A table as lines of JSON, which lose nothing and are the same from either database.

Django's own serializers will not do: they cut times to milliseconds, take JSON's null for
SQL's, and load a row at a time into the models of today.
"""

import json
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from datetime import date, time, timedelta
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

Field = models.Field[Any, Any]

ROWS_AT_ONCE = 200


def fields_of(model: type[models.Model]) -> dict[str, Field]:
    """Return the fields that the model's own table stores, by column."""
    fields = model._meta.local_concrete_fields
    return {str(field.column): field for field in fields if not field.generated}


def dump(model: type[models.Model]) -> Iterator[bytes]:
    fields = fields_of(model)
    selected = [
        Cast(field.name, models.TextField()) if _is_json(field) else field.attname
        for field in fields.values()
    ]
    rows = model._base_manager.order_by("pk").values_list(*selected)
    # One binary value may be a whole upload.
    is_bulky = any(isinstance(field, models.BinaryField) for field in fields.values())
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=_as_text).encode
    for row in rows.iterator(chunk_size=1 if is_bulky else ROWS_AT_ONCE):
        yield f"{encode(dict(zip(fields, row, strict=True)))}\n".encode()


def load(model: type[models.Model], lines: Iterable[bytes]) -> None:
    """Insert the rows as they are: no `save`, signal or `auto_now` has a say."""
    database = connections[DEFAULT_DB_ALIAS]
    readers = {column: _reader(field) for column, field in fields_of(model).items()}
    rows = (
        [None if row[column] is None else read(row[column]) for column, read in readers.items()]
        for row in map(json.loads, lines)
    )
    quote = database.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, readers))})"
    # The drivers stream the rows; Django's cursor would keep them all.
    with database.wrap_database_errors:
        if database.vendor == "postgresql":
            with database.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join("?" * len(readers))
            database.connection.executemany(f"INSERT INTO {target} VALUES ({marks})", rows)


def _is_json(field: Field) -> bool:
    return isinstance(field, models.JSONField)


def _as_text(value: object) -> str:
    """Spell what JSON has no type for in the way that the field's `to_python` reads."""
    match value:
        case date() | time():
            return value.isoformat()
        case timedelta():
            return duration_iso_string(value)
        case bytes() | memoryview():
            return b64encode(value).decode()
    return str(value)


def _reader(field: Field) -> Callable[[Any], Any]:
    # Looked up once: the `connection` proxy costs more than the conversion itself.
    database = connections[DEFAULT_DB_ALIAS]
    if _is_json(field):
        return lambda text: database.ops.adapt_json_value(json.loads(text), None)
    return lambda value: field.get_db_prep_save(field.to_python(value), database)
