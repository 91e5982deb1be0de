"""Matching that ignores letter case and tells no Cyrillic letter from its Latin twin.

SQLite knows the case of ASCII letters only, and PostgreSQL's depends on its locale, so both
fold by one table.
"""

from string import ascii_lowercase
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import CharField, Expression, Func, Q, Value
from django.db.models.lookups import Contains

# A field's name, or an expression that gives text.
Searched = str | Expression

_TWINS = dict(zip("авеёікмнорстух", "abeeikmhopctyx", strict=True))
_FOLDS = {
    letter: _TWINS.get(lower, lower)
    for lower in ascii_lowercase + "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіў"
    for letter in (lower, lower.upper())
}
_TABLE = str.maketrans(_FOLDS)


def fold(text: str) -> str:
    return text.translate(_TABLE)


def teach_sqlite_to_fold(connection: BaseDatabaseWrapper, **kwargs: Any) -> None:
    """Give SQLite the one use of PostgreSQL's `translate` that `folded` makes."""
    if connection.vendor == "sqlite":
        connection.connection.create_function(
            "translate", 3, lambda text, *tables: text and fold(text), deterministic=True
        )


def folded(field: Searched) -> Func:
    tables = Value("".join(_FOLDS)), Value("".join(_FOLDS.values()))
    return Func(field, *tables, function="translate", output_field=CharField())


def matching(query: str, *fields: Searched) -> Q:
    """Select the rows where every word of the query is in one of the fields."""
    condition = Q()
    for word in fold(query).split():
        condition &= Q(*(Contains(folded(field), word) for field in fields), _connector=Q.OR)
    return condition
