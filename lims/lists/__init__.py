"""Searchable, filterable, sortable and paged lists, and their exports."""

from collections.abc import Callable
from datetime import date, datetime
from functools import partial
from operator import methodcaller
from typing import Any, cast

import django_filters as filters
import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import Model, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_tables2.rows import BoundRow

from lims import exports
from lims.exports.sheets import Sheet
from lims.forms.fields import DayField
from lims.lists.cells import drawn_rows
from lims.lists.paging import NearPaginator
from lims.models import Authorisation, TrailEntry, User
from lims.models.authorisations import standard_choices
from lims.search import Searched, matching
from lims.templatetags.lims import badge, badge_of

ROWS_PER_FETCH = 2_000


class SearchFilter(filters.CharFilter):
    def __init__(self, *fields: Searched, label: Any = None) -> None:
        super().__init__(label=label or _("Search"), widget=forms.SearchInput, max_length=200)
        self.search_fields = fields

    def filter(self, qs: QuerySet[Any], value: str) -> QuerySet[Any]:
        return qs.filter(matching(qs.model, value or "", *self.search_fields))


class DayFilter(filters.DateFilter):
    field_class = DayField


class DayColumn(tables.Column):
    """A date, or the day of a moment."""

    def render(self, value: date) -> str:
        day = timezone.localdate(value) if isinstance(value, datetime) else value
        return date_format(day, "SHORT_DATE_FORMAT")


class StatusColumn(tables.Column):
    """A field with choices, shown as a badge."""

    def render(self, record: Model, bound_column: tables.columns.BoundColumn) -> str:
        return badge_of(record, bound_column.name)


# A column that a narrow screen leaves out.
ROOMY = {"th": {"class": "roomy"}, "td": {"class": "roomy"}}
FIGURES = {"th": {"class": "figure"}, "td": {"class": "figure"}}


def list_page(
    request: HttpRequest,
    template: str,
    table_class: type[tables.Table],
    filter_class: type[filters.FilterSet],
    rows: QuerySet[Any],
    **extra: Any,
) -> HttpResponse:
    """A page of the list or, with `?export=xlsx` or `csv`, all of it as a file."""
    filterset = filter_class(request.GET, rows)
    table = table_class(filterset.qs)
    tables.RequestConfig(request, paginate=False).configure(table)
    # Without a unique last key, PostgreSQL may show a row on two pages and another on none.
    ordered = table.data.data
    table.data.data = ordered.order_by(
        *ordered.query.order_by or ordered.model._meta.ordering, "pk"
    )
    if (extension := request.GET.get("export", "")) in exports.FORMATS:
        # To a view that only returns it, a streamed response is as good as any.
        return cast(HttpResponse, _export(request, table, extension))
    paginator = NearPaginator(table.data.data, request.GET.get("page", ""))
    table.paginator, table.page = paginator, paginator.asked_page()
    table.page.object_list = [BoundRow(record, table) for record in table.page]
    table.drawn_rows = partial(drawn_rows, table)
    is_empty = not (paginator.count or rows.exists())
    context = {"table": table, "filters": filterset.form, "is_empty": is_empty}
    return render(request, template, context | extra)


def _export(request: HttpRequest, table: tables.Table, extension: str) -> HttpResponseBase:
    try:
        return _download(table, request.path, extension)
    except exports.TooManyRowsError as refusal:
        advice = _("Narrow the list with its filters.")
        messages.error(request, f"{refusal} {advice}")
        query = request.GET.copy()
        del query["export"]
        return redirect(f"{request.path}?{query.urlencode()}")


def _download(table: tables.Table, name: str, extension: str) -> FileResponse:
    records = table.data.data
    exports.require_room_for(records.count())
    # A column without a heading holds controls.
    columns = [column for column in table.columns if column.header]
    readers = [_reader(table, column, records.model) for column in columns]
    rows = ([read(record) for read in readers] for record in records.iterator(ROWS_PER_FETCH))
    sheet = Sheet(capfirst(str(records.model._meta.verbose_name)), rows)
    return exports.download(name, extension, [str(column.header) for column in columns], [sheet])


def _reader(
    table: tables.Table, column: tables.columns.BoundColumn, model: type[Model]
) -> Callable[[Model], object]:
    """The table's `value_<column>`, the column's `exported`, or else the value behind the cell."""
    display = f"get_{column.accessor}_display"
    plain = partial(column.accessor.resolve, quiet=True)
    usual = methodcaller(display) if hasattr(model, display) else plain
    return getattr(table, f"value_{column.name}", getattr(column.column, "exported", usual))


class AccountTable(tables.Table):
    full_name = tables.Column(linkify=True)
    username = tables.Column()
    role_names = tables.Column(_("Roles"), orderable=False)
    is_active = tables.TemplateColumn("{{ value|local }}")
    last_login = tables.DateTimeColumn(verbose_name=_("Last sign-in"))

    class Meta:
        model = User
        fields = ()


class AccountFilter(filters.FilterSet):
    q = SearchFilter("full_name", "username")
    is_active = filters.ChoiceFilter(
        label=_("May sign in"), choices=[(True, _("yes")), (False, _("no"))]
    )


class TrailFilter(filters.FilterSet):
    actor = filters.ModelChoiceFilter(label=_("Who"), queryset=User.objects.order_by("full_name"))
    since = DayFilter("at", "date__gte", label=_("From"))
    until = DayFilter("at", "date__lte", label=_("To"))

    class Meta:
        model = TrailEntry
        fields = ()


class AuthorisationTable(tables.Table):
    person = tables.Column(order_by="person__full_name")
    job_title = tables.Column(accessor="person__job_title")
    standard = tables.Column()
    valid_from = DayColumn()
    valid_until = DayColumn()
    document = tables.Column()
    status = tables.Column(_("Status"), empty_values=(), orderable=False)
    edit = tables.TemplateColumn(
        template_name="lims/edit_authorisation.html", verbose_name="", orderable=False
    )

    class Meta:
        model = Authorisation
        fields = ()

    def value_status(self, record: Authorisation) -> str:
        if record.covers(timezone.localdate()):
            return str(_("In force"))
        return str(_("struck out") if record.is_struck else _("Not in force"))

    def render_status(self, record: Authorisation) -> str:
        tone = "valid" if record.covers(timezone.localdate()) else ""
        return badge(tone, self.value_status(record))


class AuthorisationFilter(filters.FilterSet):
    q = SearchFilter("person__full_name", "document")
    standard = filters.ChoiceFilter(label=_("Standard"), choices=standard_choices)
