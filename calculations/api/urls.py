from rest_framework import routers

from calculations.api import views

router = routers.SimpleRouter()
router.register("standards", views.StandardViewSet, basename="standard")
router.register("methods", views.MethodViewSet, basename="method")
router.register("calculations", views.CalculationViewSet)
urlpatterns = router.urls
