from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.urls import URLPattern, URLResolver, include, path
from django.views.i18n import set_language

from lims.forms.security import SignInForm
from lims.views import authorisations, manual, people, records, site
from lims.views.backups import backups
from lims.views.security import authenticator

sign_in = LoginView.as_view(template_name="lims/sign_in.html", authentication_form=SignInForm)

own_patterns = [
    path("healthz", site.health, name="health"),
    path("setup/<str:token>/", site.setup, name="setup"),
    path("language/", login_not_required(set_language), name="language"),
    path("manual/", manual.page, name="manual"),
    path("manual/<slug:name>/", manual.page, name="manual_page"),
    path("manual/images/<slug:name>.png", manual.picture, name="manual_picture"),
    path("sign-in/", sign_in, name="sign_in"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign_out"),
    path("password/", people.password, name="password"),
    path("authenticator/", authenticator, name="authenticator"),
    path("tokens/", people.tokens, name="tokens"),
    path("tokens/<int:pk>/revoke/", people.revoke_token, name="revoke_token"),
    path("laboratory/", site.laboratory, name="laboratory"),
    path("backups/", backups, name="backups"),
    path("accounts/", people.accounts, name="accounts"),
    path("accounts/new/", people.new_account, name="new_account"),
    path("accounts/new/several/", people.new_accounts, name="new_accounts"),
    path("accounts/<int:pk>/", people.account, name="account"),
    path("accounts/<int:pk>/password/", people.reset_password, name="reset_password"),
    path("authorisations/", authorisations.index, name="authorisations"),
    path("authorisations/new/", authorisations.new, name="new_authorisation"),
    path("authorisations/<int:pk>/", authorisations.edit, name="edit_authorisation"),
    path("trail/", records.trail, name="trail"),
    path("files/<int:pk>/", records.file, name="file"),
    path("attachments/<int:pk>/withdraw/", records.withdraw_attachment, name="withdraw_attachment"),
    path("jobs/<str:reference>/wait/", records.await_job, name="await_job"),
    path("jobs/<str:reference>/retry/", records.retry_job, name="retry_job"),
]

api_patterns: list[URLPattern | URLResolver] = [
    # Addresses are tried in order, and most requests to a busy site are the rigs' reports.
    path("", include("campaigns.api.rig_reports")),
    path("", include("lims.api.urls")),
    path("", include("calculations.api.urls")),
    path("", include("equipment.api")),
    path("", include("specimens.api.urls")),
    path("", include("inspections.api")),
    path("", include("campaigns.api.urls")),
    path("", include("protocols.api")),
]

urlpatterns = [
    path("api/v1/", include((api_patterns, "api"))),
    path("", include((own_patterns, "lims"))),
    path("", include("calculations.urls")),
    path("", include("equipment.urls")),
    path("", include("specimens.urls")),
    path("", include("inspections.urls")),
    path("", include("campaigns.urls")),
    path("", include("protocols.urls")),
    path("", include("overview.urls")),
]

handler404 = "lims.api.errors.not_found"
