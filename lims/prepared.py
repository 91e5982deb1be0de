"""Queries that run so often that building their SQL would cost more than the database's answer."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, Generic, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Expression, Field, Model, QuerySet
from django.db.models.query import get_related_populators

ModelT = TypeVar("ModelT", bound=Model)


class _Argument(Expression):
    """Keeps an argument's place among the parameters of the SQL."""

    def __init__(self, place: int) -> None:
        super().__init__(Field())
        self.place = place

    def as_sql(self, *args: Any, **kwargs: Any) -> tuple[str, Any]:
        return "%s", [self]


class _Statement(Generic[ModelT]):
    """The SQL of a queryset, and what is needed to make instances of its rows."""

    def __init__(self, rows: QuerySet[ModelT]) -> None:
        self.model = rows.model
        compiler: Any = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        self.compiler, (self.sql, self.parameters) = compiler, compiler.as_sql()
        columns = [column for column, *_ in compiler.select]
        self.places = compiler.klass_info["select_fields"]
        self.fields = [columns[place].target.attname for place in self.places]
        # The stubs describe a later Django.
        self.related = get_related_populators(  # type: ignore[call-arg]
            compiler.klass_info, compiler.select, DEFAULT_DB_ALIAS
        )
        self.converters = compiler.get_converters(columns)

    def run(self, *arguments: Any) -> list[ModelT]:
        connection = connections[DEFAULT_DB_ALIAS]
        given = list(map(connection.ops.adapt_unknown_value, arguments))
        values = [
            given[one.place] if isinstance(one, _Argument) else one for one in self.parameters
        ]
        with connection.cursor() as cursor:
            cursor.execute(self.sql, values)
            rows = cursor.fetchall()
        return list(map(self._instance, self.compiler.apply_converters(rows, self.converters)))

    def _instance(self, row: list[Any]) -> ModelT:
        values = [row[place] for place in self.places]
        instance = self.model.from_db(DEFAULT_DB_ALIAS, self.fields, values)
        for populator in self.related:
            populator.populate(row, instance)
        for name, place in self.compiler.annotation_col_map.items():
            setattr(instance, name, row[place])
        return instance


def prepared(build: Callable[..., QuerySet[ModelT]]) -> Callable[..., list[ModelT]]:
    """Build a queryset's SQL once, and run it with the arguments of each call.

    `build` may use its arguments only in filters. In place of `prefetch_related`, use
    `give_parents` and `give_children`.
    """

    @cache
    def statement(count: int) -> _Statement[ModelT]:
        return _Statement(build(*map(_Argument, range(count))))

    return lambda *arguments: statement(len(arguments)).run(*arguments)


def give_parents(rows: Sequence[ModelT], name: str, parents: Iterable[Model]) -> list[ModelT]:
    """Let the rows' foreign key of this name answer with these instances, without a query."""
    by_key = {parent.pk: parent for parent in parents}
    for row in rows:
        field: Any = row._meta.get_field(name)
        if parent := by_key.get(getattr(row, field.attname)):
            field.set_cached_value(row, parent)
    return list(rows)


def give_children(parents: Sequence[Model], name: str, rows: Sequence[Model]) -> None:
    """Let each parent's `name.all()` answer with its own among these rows, as if prefetched."""
    key = getattr(type(parents[0]), name).field
    by_parent = defaultdict(list)
    for row in give_parents(rows, key.name, parents):
        by_parent[getattr(row, key.attname)].append(row)
    for parent in parents:
        own = getattr(parent, name).get_queryset()
        own._result_cache, own._prefetch_done = by_parent[parent.pk], True
        vars(parent).setdefault("_prefetched_objects_cache", {})[name] = own


def update(row: Model, *names: str) -> None:
    """Do what `row.save(update_fields=names)` does, without its signals."""
    connection = connections[DEFAULT_DB_ALIAS]
    quote = connection.ops.quote_name
    fields = [field for field in row._meta.concrete_fields if field.name in names]
    values = [field.get_db_prep_save(getattr(row, field.attname), connection) for field in fields]
    changes = ", ".join(f"{quote(str(field.column))} = %s" for field in fields)
    with connection.cursor() as cursor:
        sql = f"UPDATE {quote(row._meta.db_table)} SET {changes} WHERE id = %s"
        cursor.execute(sql, [*values, row.pk])
