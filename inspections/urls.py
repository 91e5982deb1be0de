from django.urls import path

from inspections import views

app_name = "inspections"
urlpatterns = [
    path("inspections/", views.index, name="index"),
    path("inspections/new/<slug:standard>/", views.new, name="new"),
    path("inspections/import/", views.import_file, name="import"),
    path("inspections/<int:pk>/edit/", views.edit, name="edit"),
    path("inspections/<int:pk>/products/", views.assign, name="assign"),
    path("inspections/versions/<int:pk>/", views.version, name="version"),
    path("inspections/versions/<int:pk>/discard/", views.discard, name="discard"),
    path("inspections/versions/<int:pk>/export/", views.export, name="export"),
]
