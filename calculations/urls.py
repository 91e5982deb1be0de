from django.urls import path

from calculations.imports import views

app_name = "calculations"
urlpatterns = [path("import/", views.into_grid, name="import")]
