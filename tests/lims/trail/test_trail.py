from contextlib import suppress
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from equipment.services import annul_certificate
from lims.models import TrailEntry, User
from lims.services.people import change_account, reset_password
from lims.trail import writing
from lims.trail.verification import faults

TRAIL = reverse("lims:trail")


@pytest.fixture
def renamed(lab, technician, clock):
    clock.move_to("2026-03-04T21:30:00+00:00")
    details = {"full_name": "Senior tester", "roles": ["technician", "head"]}
    change_account(lab.people["admin"], technician, reason="<b>Promoted</b>", **details)
    return TrailEntry.objects.latest("number")


def test_a_change_is_noted_with_who_when_old_new_and_why(lab, technician, renamed):
    assert (renamed.actor, renamed.record) == (lab.people["admin"], f"lims.user:{technician.pk}")
    assert f"{renamed.at:%F %R %Z}" == "2026-03-04 21:30 UTC"
    assert renamed.changes == {
        "full_name": ["Испытатель (демо)", "Senior tester"],
        "roles": [["technician"], ["technician", "head"]],
    }
    assert renamed.reason == "<b>Promoted</b>"


def test_the_page_shows_a_records_history_on_the_laboratorys_clock(client_of, technician, renamed):
    page = client_of("auditor").get(TRAIL, {"subject": technician.reference})
    assert [line.entry.created for line in page.context["lines"]] == [False, True]
    for shown in (
        "5 Mar 2026, 00:30",
        "Администратор (демо)",
        "<del>Испытатель (демо)</del> → Senior tester",
        "<del>Technician</del> → Technician, Head of laboratory",
        "&lt;b&gt;Promoted&lt;/b&gt;",
    ):
        assert shown in page.text


def test_the_page_filters_by_person_and_by_the_laboratorys_day(lab, client_of, renamed):
    auditor = client_of("auditor")

    def found(**query):
        return list(auditor.get(TRAIL, query).context["page"])

    assert found(since="2026-03-05") == [renamed]
    assert found(since="2026-03-03", until="2026-03-04") == []
    assert {e.actor for e in found(actor=lab.people["admin"].pk)} == {lab.people["admin"]}


def test_the_page_survives_nonsense_parameters(client_of):
    auditor = client_of("auditor")
    for value in ("\0", "9" * 30, "0001-01-01"):
        query = dict.fromkeys(["subject", "actor", "since", "until", "page"], value)
        assert auditor.get(TRAIL, query).status_code == 200


def test_saving_the_same_values_adds_no_entry(lab, technician):
    before = writing.head()
    change_account(lab.people["admin"], technician, full_name=technician.full_name)
    assert writing.head() == before


def test_a_transaction_appends_once_and_loses_only_what_an_inner_failure_undoes(lab, technician):
    def rename(name):
        writing.update(None, User.objects.get(pk=technician.pk), full_name=name)

    before = writing.head()
    with writing.sole_writer():
        rename("First")
        with suppress(OSError), writing.sole_writer():
            rename("Undone")
            writing.head()
            raise OSError
        rename("Second")
        rename("Third")
        assert TrailEntry.objects.count() == before.number + 1
    added = TrailEntry.objects.filter(number__gt=before.number).order_by("number")
    assert [entry.changes["full_name"][1] for entry in added] == ["First", "Second", "Third"]
    assert not list(faults())


def test_a_new_password_is_noted_without_the_password(lab, technician, clock):
    clock.shift(timedelta(hours=1))
    reset_password(lab.people["admin"], technician, password="a new pass phrase")
    entries = TrailEntry.objects.filter(record=technician.reference).order_by("number")
    assert set(entries.last().changes) == {"password_set_at", "password_is_temporary"}
    assert not any("password" in entry.changes for entry in entries)


def test_a_service_judges_by_the_stored_roles_not_by_a_stale_copy(lab, technician):
    stale = User.objects.get(pk=technician.pk)
    change_account(lab.people["admin"], technician, roles=["auditor"])
    before, press = writing.head(), lab.equipment["press"]
    with pytest.raises(PermissionDenied):
        annul_certificate(stale, press.certificates.first(), reason="Revoked")
    assert writing.head() == before
    assert press.certificate_on(timezone.localdate())


def test_records_cannot_be_deleted_and_entries_cannot_be_changed(lab):
    entry, certificate = TrailEntry.objects.first(), lab.equipment["press"].certificates.first()
    for forbidden in (certificate.delete, lab.people["auditor"].delete, entry.delete, entry.save):
        with pytest.raises(TypeError, match=r"never deleted|only appended"):
            forbidden()
