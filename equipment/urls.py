from django.urls import path

from equipment import views
from equipment.models import Equipment, StatedUncertainty, Upkeep

app_name = "equipment"
urlpatterns = [
    path("equipment/", views.index, name="index"),
    path("equipment/new-rig/", views.new, {"kind": Equipment.Kind.RIG}, name="new_rig"),
    path("equipment/new/", views.new, {"kind": Equipment.Kind.INSTRUMENT}, name="new_instrument"),
    path("equipment/import/", views.import_list, name="import"),
    path("equipment/<int:pk>/", views.detail, name="detail"),
    path("equipment/<int:pk>/edit/", views.edit, name="edit"),
    path("equipment/<int:pk>/certificates/new/", views.new_certificate, name="new_certificate"),
    path("equipment/<int:pk>/uncertainties/new/", views.new_uncertainty, name="new_uncertainty"),
    path("equipment/<int:pk>/upkeep/new/", views.new_upkeep, name="new_upkeep"),
    path(
        "uncertainties/<int:pk>/annul/",
        views.annul_entry,
        {"model": StatedUncertainty},
        name="annul_uncertainty",
    ),
    path("upkeep/<int:pk>/annul/", views.annul_entry, {"model": Upkeep}, name="annul_upkeep"),
    path("certificates/<int:pk>/scan/", views.add_scan, name="add_scan"),
    path("certificates/<int:pk>/scan/withdraw/", views.withdraw_scan, name="withdraw_scan"),
    path("certificates/<int:pk>/annul/", views.annul_certificate, name="annul_certificate"),
]
