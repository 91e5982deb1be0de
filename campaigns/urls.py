from django.urls import path

from campaigns.views import bookings, campaigns, measuring, recordings, runs, samples
from campaigns.views import rig_reports as reporting

app_name = "campaigns"
urlpatterns = [
    path("campaigns/", campaigns.index, name="index"),
    path("batches/<int:batch_pk>/campaigns/new/", campaigns.new, name="new"),
    path("batches/<int:batch_pk>/decision/", campaigns.decide, name="decide"),
    path("campaigns/<int:pk>/", campaigns.detail, name="detail"),
    path("campaigns/<int:pk>/cancel/", campaigns.cancel, name="cancel"),
    path("campaigns/<int:pk>/resume/", campaigns.resume, name="resume"),
    path("campaigns/<int:pk>/move/", campaigns.move, name="move"),
    path("campaigns/<int:pk>/recalculate/", campaigns.recalculate, name="recalculate"),
    path("campaigns/<int:pk>/steps/<slug:key>/", campaigns.step, name="step"),
    path("campaigns/<int:pk>/steps/<slug:key>/enter/", measuring.measure, name="measure"),
    path("campaigns/<int:pk>/steps/<slug:key>/preview/", measuring.preview, name="preview"),
    path("campaigns/<int:pk>/steps/<slug:key>/discard/", measuring.discard_draft, name="discard"),
    path("campaigns/<int:pk>/steps/<slug:key>/attach/", measuring.attach, name="attach_to_step"),
    path("campaigns/<int:pk>/specimens/add/", samples.add, name="add_specimens"),
    path("campaigns/specimens/<int:pk>/drop/", samples.drop, name="drop_specimen"),
    path("campaigns/specimens/<int:pk>/replace/", samples.replace, name="replace_specimen"),
    path("campaigns/<int:pk>/retest/", samples.retest, name="retest"),
    path("campaigns/<int:pk>/cure/", campaigns.cure, name="cure"),
    path("campaigns/<int:pk>/records/", recordings.index, name="recordings"),
    path("campaigns/<int:pk>/records/add/", recordings.add, name="add_recording"),
    path("campaigns/records/<int:pk>/withdraw/", recordings.withdraw, name="withdraw_recording"),
    path("campaigns/<int:pk>/cards/<slug:step>/", bookings.card, name="card"),
    path("campaigns/<int:pk>/bookings/<slug:step>/", bookings.book, name="book"),
    path("rigs/", bookings.rigs, name="rigs"),
    path("rigs/board/", reporting.board, name="wall"),
    path("rigs/<int:pk>/token/", reporting.token, name="rig_token"),
    path("runs/<int:pk>/progress/", reporting.progress, name="run_progress"),
    path("runs/<int:pk>/confirm/", reporting.confirm, name="confirm_reports"),
    path("runs/<int:pk>/count/", runs.confirm_count, name="confirm_count"),
    path("runs/<int:pk>/", runs.detail, name="run"),
    path("runs/<int:pk>/booking/", bookings.rebook, name="rebook"),
    path("runs/<int:pk>/cancel/", bookings.cancel, name="cancel_booking"),
    path("runs/<int:pk>/attach/", runs.attach, name="attach"),
    path("runs/specimens/<int:pk>/attach/", runs.attach_fracture_photos, name="fracture_photos"),
    path("runs/entries/<int:pk>/correct/", runs.correct_entry, name="correct_entry"),
    path("runs/entries/<int:pk>/strike/", runs.strike_entry, name="strike_entry"),
]
