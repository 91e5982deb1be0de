"""Drawing a page of a table.

django-tables2 inspects the column and its functions again for each cell, which took nine tenths of
a list's time. Here that is done once for a column.
"""

from collections.abc import Callable
from contextlib import suppress
from inspect import signature
from operator import attrgetter, methodcaller
from typing import Any

import django_tables2 as tables
from django.db.models import Model
from django.utils.formats import localize
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString
from django_tables2.columns import BoundColumn
from django_tables2.rows import BoundRow


def drawn_rows(table: tables.Table) -> list[SafeString]:
    """Return the cells of each row on the table's page, as HTML."""
    model = table.data.data.model
    columns = [(one.attrs["td"].as_html(), _drawer(one, model)) for one in table.columns]

    def cells(row: BoundRow) -> str:
        return "".join(f"<td {own}>{conditional_escape(draw(row))}</td>" for own, draw in columns)

    return [SafeString(cells(row)) for row in table.paginated_rows]


def _drawer(column: BoundColumn, model: type[Model]) -> Callable[[BoundRow], Any]:
    if isinstance(column.column, tables.TemplateColumn):
        return methodcaller("get_cell", column.name)
    wanted = signature(column.render).parameters
    read = _reader(column, model, in_words="value" in wanted)
    default, link = column.default, column.link

    def draw(row: BoundRow) -> Any:
        record, value = row.record, None
        # A link on the way to the value may be missing.
        with suppress(AttributeError):
            value = read(record)
        if value in column.column.empty_values:
            return default
        known = {"value": value, "record": record, "bound_column": column}
        content = localize(column.render(**{name: known[name] for name in wanted}))
        if not link:
            return content
        target: Any = value if isinstance(value, Model) else record
        url = link.url(record) if link.url else target.get_absolute_url()
        return format_html('<a href="{}">{}</a>', url, content)

    return draw


def _reader(column: BoundColumn, model: type[Model], *, in_words: bool) -> Callable[[Model], Any]:
    display = f"get_{column.accessor}_display"
    if in_words and hasattr(model, display):
        return methodcaller(display)
    return attrgetter(".".join(column.accessor.bits))
