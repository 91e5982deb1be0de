from django.urls import path

from calculations import views
from calculations.importing.views import into_grid

app_name = "calculations"
urlpatterns = [
    path("import/", into_grid, name="import"),
    path("charts/<str:description>/", views.chart, name="chart"),
]
