"""Searchable, filterable, sortable and paged lists."""

from typing import Any

import django_filters as filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from lims.forms.fields import DayField
from lims.models import TrailEntry, User
from lims.search import matching

ROWS_PER_PAGE = 25


class SearchFilter(filters.CharFilter):
    def __init__(self, *fields: str, label: Any = None) -> None:
        super().__init__(label=label or _("Search"), widget=forms.SearchInput, max_length=200)
        self.search_fields = fields

    def filter(self, qs: QuerySet[Any], value: str) -> QuerySet[Any]:
        if not value:
            return qs
        # A subquery keeps a match through a to-many relation from repeating its row.
        found = qs.model._default_manager.filter(matching(value, *self.search_fields))
        return qs.filter(pk__in=found.values("pk"))


class DayFilter(filters.DateFilter):
    field_class = DayField


class StatusColumn(tables.TemplateColumn):
    """A field with choices, shown as a badge."""

    template_code = "{% if value %}{% badge_of record column.name %}{% else %}—{% endif %}"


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
    filterset = filter_class(request.GET, rows)
    table = table_class(filterset.qs)
    tables.RequestConfig(request, paginate=False).configure(table)
    # Without a unique last key, PostgreSQL may show a row on two pages and another on none.
    ordered = table.data.data
    table.data.data = ordered.order_by(
        *ordered.query.order_by or ordered.model._meta.ordering, "pk"
    )
    table.paginate(per_page=ROWS_PER_PAGE)
    table.page = table.paginator.get_page(request.GET.get("page"))
    context = {"table": table, "filters": filterset.form, "is_empty": not rows.exists()}
    return render(request, template, context | extra)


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
