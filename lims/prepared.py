"""Queries that run so often that building their SQL would cost more than the database's answer."""

from collections.abc import Callable
from functools import cache
from typing import Any, Generic, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Expression, Field, Model, QuerySet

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
        self.model, self.annotations = rows.model, list(rows.query.annotation_select)
        self.compiler: Any = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        self.sql, self.parameters = self.compiler.as_sql()
        columns = [column for column, *_ in self.compiler.select]
        self.fields = [
            one.target.attname for one in columns[: len(columns) - len(self.annotations)]
        ]
        self.converters = self.compiler.get_converters(columns)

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
        count = len(self.fields)
        instance = self.model.from_db(DEFAULT_DB_ALIAS, self.fields, row[:count])
        vars(instance).update(zip(self.annotations, row[count:], strict=True))
        return instance


def prepared(build: Callable[..., QuerySet[ModelT]]) -> Callable[..., list[ModelT]]:
    """Build a queryset's SQL once, and run it with the arguments of each call.

    `build` may use its arguments only in filters. It may not select or prefetch related rows.
    """

    @cache
    def statement(count: int) -> _Statement[ModelT]:
        return _Statement(build(*map(_Argument, range(count))))

    return lambda *arguments: statement(len(arguments)).run(*arguments)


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
