from django.urls import path, re_path

from overview import quality_views, views
from overview.setting_up.views import register_kit

app_name = "overview"
urlpatterns = [
    path("", views.home, name="home"),
    path("waiting/<slug:stage>/", views.waiting_batches, name="batches"),
    path("search/", views.find, name="search"),
    # Printed on labels, so it is short and can never change.
    re_path(r"^q/(?P<kind>[se])(?P<pk>[0-9]{1,18})$", views.scan, name="scan"),
    path("specimens/<int:pk>/label/", views.specimen_label, name="specimen_label"),
    path("batches/<int:pk>/labels/", views.batch_labels, name="batch_labels"),
    path("equipment/<int:pk>/label/", views.equipment_label, name="equipment_label"),
    path("equipment/labels/", views.equipment_labels, name="equipment_labels"),
    path("products/<int:pk>/trends/", quality_views.trends, name="trends"),
    path("products/<int:pk>/equipment/", register_kit, name="kit"),
    path("equipment/<int:pk>/impact/", quality_views.equipment_impact, name="impact"),
    path("batches/<int:pk>/dossier.zip", quality_views.batch_dossier, name="dossier"),
    path("campaigns/<int:pk>/readings.<slug:extension>", views.campaign_readings, name="readings"),
]
