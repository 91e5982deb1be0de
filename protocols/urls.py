from django.urls import path

from protocols.views import keys, register, review, submission

app_name = "protocols"
urlpatterns = [
    path("campaigns/<int:pk>/submit/", submission.submit, name="submit"),
    path("campaigns/<int:pk>/draft.pdf", review.draft, name="draft"),
    path("batches/<int:pk>/certificate/", review.certify, name="certify"),
    path("protocols/", register.index, name="index"),
    path("protocols/affected/", register.affected, name="affected"),
    path("protocols/archive.zip", register.archive, name="archive"),
    path("protocols/<int:pk>/", review.detail, name="detail"),
    path("protocols/<int:pk>/pdf/", register.pdf, name="pdf"),
    path("protocols/<int:pk>/return/", review.send_back, name="send_back"),
    path("protocols/<int:pk>/amend/", review.amend, name="amend"),
    path("protocols/<int:pk>/reissue/", review.reissue, name="reissue"),
    path("campaigns/<int:pk>/abandon/", review.abandon, name="abandon"),
    path("protocols/<int:pk>/withdraw/", review.withdraw, name="withdraw"),
    path("protocols/<int:pk>/detached/", review.attach_detached, name="attach_detached"),
    path("signing-certificate/", keys.own, name="key"),
    path("signing-keys/", keys.index, name="keys"),
    path("signing-keys/<int:pk>/revoke/", keys.revoke, name="revoke_key"),
    path("authority.pem", register.authority, name="authority"),
    path("v/<slug:code>/", register.status, name="status"),
]
