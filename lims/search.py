"""Matching that ignores letter case and tells no Cyrillic letter from its Latin twin.

SQLite knows the case of ASCII letters only, and PostgreSQL's depends on its locale, so both
fold by one table.
"""

import logging
from typing import Any

from django.apps import AppConfig
from django.db import DatabaseError, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import CharField, Expression, Func, Model, Q, Value
from django.db.models.functions import Replace
from django.db.models.lookups import Contains

from lims.spelling import FOLDS, fold

# A field's name, or an expression that gives text.
Searched = str | Expression

MOST_LISTED = 500

logger = logging.getLogger(__name__)

# Spaces and quotation marks tell no two names apart, and neither does the kind of a dash.
_SPELLINGS = dict.fromkeys(' \t\u00a0\u3000"«»“”', "") | dict.fromkeys("\u2013\u2014", "-")


def teach_sqlite_to_fold(connection: BaseDatabaseWrapper, **kwargs: Any) -> None:
    """Give SQLite the one use of PostgreSQL's `translate` that `folded` makes."""
    if connection.vendor == "sqlite":
        connection.connection.create_function(
            "translate", 3, lambda text, *tables: text and fold(text), deterministic=True
        )


def folded(field: Searched) -> Func:
    tables = Value("".join(FOLDS)), Value("".join(FOLDS.values()))
    return Func(field, *tables, function="translate", output_field=CharField())


def name_key(text: str) -> str:
    """Return what every spelling of one maker, heat or batch number has in common."""
    return fold(text).translate(str.maketrans(_SPELLINGS))


def name_key_of(field: str) -> Func:
    """Compute `name_key` in the database."""
    key = folded(field)
    for old, new in _SPELLINGS.items():
        key = Replace(key, Value(old), Value(new))
    return key


def matching(model: type[Model], query: str, *fields: Searched) -> Q:
    """Select the rows where every word of the query is in one of the fields."""
    condition = Q()
    for word in fold(query).split():
        condition &= Q(*(_containing(model, field, word) for field in fields), _connector=Q.OR)
    return condition


def _containing(model: type[Model], field: Searched, word: str) -> Q:
    """A related table is searched apart, since no index serves an OR across a join."""
    if not isinstance(field, str):
        return Q(pk__in=model._default_manager.filter(Contains(folded(field), word)).values("pk"))
    name, _separator, rest = field.partition("__")
    if not rest:
        return Q(Contains(folded(name), word))
    relation: Any = model._meta.get_field(name)
    own, theirs = (name, "pk") if relation.many_to_one else ("pk", relation.field.name)
    related = relation.related_model._default_manager.filter(
        _containing(relation.related_model, rest, word)
    )
    keys = related.order_by().values_list(theirs, flat=True)
    listed = list(keys[: MOST_LISTED + 1])
    return Q((f"{own}__in", listed if len(listed) <= MOST_LISTED else keys))


def index_for_search(app_config: AppConfig, using: str, **kwargs: Any) -> None:
    """Give PostgreSQL a trigram index on each model's `searched_fields`, after every migration."""
    connection = connections[using]
    if connection.vendor != "postgresql":
        return
    tables = connection.introspection.table_names()
    try:
        with transaction.atomic(using), connection.cursor() as cursor:
            cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            for model in (one for one in app_config.get_models() if one._meta.db_table in tables):
                for column in getattr(model, "searched_fields", ()):
                    table = model._meta.db_table
                    cursor.execute(
                        f"CREATE INDEX IF NOT EXISTS {table}_{column}_search ON {table} "
                        f"USING gin (translate({column}, %s, %s) gin_trgm_ops)",
                        ["".join(FOLDS), "".join(FOLDS.values())],
                    )
    except DatabaseError as error:
        logger.warning("Searches will be slow, since they cannot be indexed: %s", error)
