from rest_framework import routers

from campaigns.api import campaigns, circumstances, decisions, log, measurements, recordings, runs

router = routers.SimpleRouter()
router.register("campaigns", campaigns.CampaignViewSet)
router.register("measurements", measurements.MeasurementViewSet)
router.register("recordings", recordings.RecordingViewSet)
router.register("runs", runs.RunViewSet)
router.register("mounts", runs.MountViewSet)
router.register("log-entries", log.LogEntryViewSet, basename="log-entry")
router.register("decisions", decisions.DecisionViewSet)
router.register("cures", decisions.CureViewSet)
router.register("room-readings", circumstances.RoomReadingViewSet, basename="room-reading")
router.register("outside-reports", circumstances.OutsideReportViewSet, basename="outside-report")
urlpatterns = router.urls
