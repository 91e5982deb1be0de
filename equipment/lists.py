from typing import Any

import django_filters as filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from equipment.models import Equipment
from lims.lists import ROOMY, DayColumn, SearchFilter, StatusColumn


class EquipmentTable(tables.Table):
    name = tables.Column(linkify=True)
    model = tables.Column()
    kind = tables.Column(attrs=ROOMY)
    serial_number = tables.Column()
    inventory_number = tables.Column()
    valid_until = DayColumn(verbose_name=_("Certified until"), orderable=False)
    status = StatusColumn(verbose_name=_("Status"), orderable=False)

    class Meta:
        model = Equipment
        fields = ()


class EquipmentFilter(filters.FilterSet):
    q = SearchFilter("name", "model", "serial_number", "inventory_number", "certificates__number")
    kind = filters.ChoiceFilter(label=_("Kind"), choices=Equipment.Kind.choices)
    status = filters.ChoiceFilter(
        label=_("Status"), choices=Equipment.Status.choices, method="with_status"
    )

    def with_status(self, rows: QuerySet[Any], name: str, status: str) -> QuerySet[Any]:
        return rows.filter(pk__in=[item.pk for item in rows if item.status == status])
