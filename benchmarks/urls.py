from typing import Any

from django.contrib import admin
from django.urls import path

from lims import urls
from specimens.models import Specimen


class OpenSite(admin.AdminSite):
    def has_permission(self, request: Any) -> bool:
        return True


class SpecimenAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    """The same columns and search as the product's list, at the admin's own page size."""

    list_display = ("serial", "product", "batch", "heat")
    list_select_related = ("product", "batch")
    search_fields = ("serial", "batch__number", "batch__heat", "product__designation")

    def has_view_permission(self, request: Any, obj: Any = None) -> bool:
        return True

    def has_add_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_module_permission = has_add_permission


site = OpenSite()
site.register(Specimen, SpecimenAdmin)
urlpatterns = [path("admin/", site.urls), *urls.urlpatterns]
