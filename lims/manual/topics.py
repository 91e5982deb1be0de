"""Which part of the manual explains each page."""

from django.urls import ResolverMatch

# By app. It serves the app's views that TOPICS does not list.
GENERAL = {
    "lims": "index.md",
    "calculations": "files.md#in-the-browser",
    "equipment": "setting-up.md#equipment",
    "specimens": "technician.md#a-test-step-by-step",
    "inspections": "own-inspections.md",
    "campaigns": "technician.md#a-test-step-by-step",
    "protocols": "manager.md#reviewing-and-deciding",
    "overview": "index.md",
}

# Each part of the manual, with the views that it explains, by app.
TOPICS = {
    "setting-up.md#the-first-start": {"lims": "setup"},
    "setting-up.md#products-and-drawings": {
        "specimens": "products product new_product rename_product new_revision attach_drawing "
        "add_tables"
    },
    "setting-up.md#people": {"lims": "new_accounts"},
    "setting-up.md#equipment": {"overview": "kit"},
    "administrator.md#passwords": {"lims": "sign_in password reset_password"},
    "administrator.md#accounts": {"lims": "accounts account new_account"},
    "administrator.md#the-laboratory": {"lims": "laboratory"},
    "administrator.md#when-authenticator-codes-are-refused": {"lims": "authenticator"},
    "running.md#daily-backups": {"lims": "backups"},
    "api.md": {"lims": "tokens"},
    "files.md#typed-tables": {"equipment": "import", "specimens": "import_specimens"},
    "files.md#load-recordings": {"campaigns": "recordings add_recording"},
    "uncertainty.md#what-you-enter": {"equipment": "new_uncertainty annul_uncertainty"},
    "rigs.md": {"campaigns": "wall rig_token confirm_reports"},
    "customers.md#from-a-request-to-a-download": {
        "specimens": "customers customer new_customer edit_customer requests request new_request "
        "edit_request attach_to_request new_receipt edit_receipt",
        "campaigns": "assign_request",
    },
    "customers.md#a-customers-account": {"specimens": "new_customer_account"},
    "customers.md#other-records": {
        "lims": "authorisations new_authorisation edit_authorisation",
        "campaigns": "room strike_room_reading outside_report correct_outside_report",
    },
    "mistakes.md#find-your-case": {
        "lims": "withdraw_attachment",
        "equipment": "annul_certificate withdraw_scan",
        "specimens": "correct_drawing join_makers mark_damaged strike_damage edit_specimen",
        "campaigns": "cancel resume move replace_specimen drop_specimen confirm_count "
        "withdraw_recording correct_entry strike_entry",
        "protocols": "abandon reissue withdraw",
    },
    "technician.md#a-test-step-by-step": {"protocols": "submit"},
    "manager.md#reviewing-and-deciding": {"campaigns": "decide cure"},
    "manager.md#trends": {"overview": "trends"},
    "manager.md#when-an-instrument-fails-a-check-or-a-calibration": {
        "equipment": "new_upkeep annul_upkeep",
        "overview": "impact",
    },
    "documents.md#amendments": {"protocols": "amend"},
    "documents.md#inspection-certificate-31": {"protocols": "certify"},
    "auditor.md#finding-a-protocol": {"protocols": "index"},
    "auditor.md#checking-a-document": {"protocols": "status"},
    "auditor.md#protocols-affected-by-corrected-methods": {"protocols": "affected"},
    "signatures.md#keys": {"protocols": "keys"},
    "signatures.md#a-stolen-key": {"protocols": "revoke_key"},
    "signatures.md#signatures-from-outside": {"protocols": "key attach_detached"},
    "signatures.md#the-audit-trail": {"lims": "trail"},
    "exports.md#search": {"overview": "search"},
    "exports.md#labels": {
        "overview": "specimen_label batch_labels equipment_label equipment_labels"
    },
}
BY_VIEW = {
    f"{app}:{view}": topic
    for topic, apps in TOPICS.items()
    for app, views in apps.items()
    for view in views.split()
}


def topic_of(match: ResolverMatch | None) -> str:
    """Return the link into the manual for a view. A page that was not found has no view."""
    if match is None:
        return "index.md"
    return BY_VIEW.get(match.view_name) or GENERAL.get(match.namespace, "index.md")
