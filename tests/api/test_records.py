"""Correcting, attaching, logging and deciding."""

from demo.gost32208 import LOCOMOTIVE, Trial
from lims.models import TrailEntry
from tests.api.client import faults
from tests.campaigns.actions import entry_of, march, photo


def test_a_patch_changes_what_it_names_and_the_trail_says_who_and_why(trial, api, technician):
    product, batch, spring = trial.batch.product, trial.batch, trial.specimens[0]
    renamed = api.patch(f"products/{product.pk}/", name="Spring", reason="Shorter")
    assert (renamed["name"], renamed["designation"]) == ("Spring", product.designation)
    last = TrailEntry.objects.latest("number")
    assert (last.actor, last.reason, list(last.changes)) == (technician, "Shorter", ["name"])
    assert api.patch(f"batches/{batch.pk}/", maker_location="Tver")["heat"] == batch.heat
    assert list(faults(api.patch(f"batches/{batch.pk}/", 400, heat="8"))) == ["reason"]
    assert api.patch(f"specimens/{spring.pk}/", serial="A  1", reason="Misread")["serial"] == "A 1"
    assert "Already" in api.refused("specimens/", batch=batch.pk, serials=["а 1"])["serials"]


def test_a_new_revision_leaves_a_campaign_its_own(trial, api):
    product = trial.batch.product.pk
    new = {"product": product, "drawing": LOCOMOTIVE.drawing, "reason": "Redrawn"}
    assert list(api.refused("revisions/", label="А", **new)) == ["label"]
    revision = api.post("revisions/", label="B", **new)
    own = api.get(f"campaigns/{trial.campaign.pk}/")["revision"]
    assert api.get(f"products/{product}/")["revisions"] == [revision["id"], own]


def test_a_certificate_gets_its_scan_and_is_annulled(lab, api):
    press, scan = lab.equipment["press"], photo()
    here = f"certificates/{press.certificates.first().pk}/"
    stored = api.upload(f"{here}add-scan/", 200, scan=scan)["scan"]
    assert stored["content_type"] == "image/png"
    assert api.client.get(stored["url"]).getvalue() == photo().read()
    assert api.do(f"{here}annul/", reason="Of another press")["is_annulled"]
    assert api.get(f"equipment/{press.pk}/")["status"] == "expired"


def test_spare_specimens_are_added_and_dropped_and_the_campaign_cancelled(lab, api, api_of):
    trial = Trial(lab, LOCOMOTIVE, "5", programme="type", count=15)
    here, spare = f"campaigns/{trial.campaign.pk}/", trial.batch.specimens.last().pk
    assert len(api.do(f"{here}add-specimens/", specimens=[spare, spare])["members"]) == 16
    members = api.do(f"{here}drop-specimen/", specimen=spare, reason="Bent")["members"]
    assert members[-1]["is_dropped"]
    assert list(api.refused(f"{here}drop-specimen/", specimen=spare, reason="Bent")) == ["specimen"]
    assert api_of("head").do(f"{here}cancel/", reason="Not ordered")["status"] == "cancelled"
    assert api.get(f"{here}progress/")["next_action"] is None


def test_a_booking_is_moved_and_cancelled_and_an_unfit_rig_says_why(lab, measured, api):
    here = f"runs/{measured.book(march(3)).pk}/"
    assert "no attestation" in str(api.patch(here, 400, rig=lab.equipment["old_rig"].pk))
    assert list(faults(api.patch(here, 400, drive="steam"))) == ["drive"]
    # Without an offset, a time is the laboratory's.
    assert api.patch(here, starts_at="2026-03-04T08:00")["starts_at"] == "2026-03-04T08:00:00+03:00"
    assert api.do(f"{here}cancel/", reason="No power")["status"] == "cancelled"


def test_a_log_is_written_corrected_and_struck_out(running, api):
    run, spring = running.run.pk, running.specimens[0].pk
    line = {"run": run, "at": march(2, 12), "counter": 36_000}
    assert "specimen" in api.refused("log-entries/", kind="reading", specimen=spring, **line)
    assert list(api.refused("log-entries/", kind="pause", **line)) == ["note"]
    pause = api.post("log-entries/", kind="pause", note="Oil", resumed_at=march(2, 13), **line)
    api.do(f"log-entries/{pause['id']}/strike/", reason="Another rig's")
    assert len(api.get("log-entries/", run=run, is_struck=True)["results"]) == 2

    start = entry_of(running, "start")
    here, name = f"log-entries/{start.pk}/correct/", next(iter(start.readings[str(spring)]))
    typo = start.readings | {str(spring): {name: "much"}}
    assert list(api.refused(here, readings=typo, reason="Why")) == [f"readings.{spring}.{name}"]
    corrected = api.post(here, note="Warmed up", reason="Left out")
    assert (corrected["note"], corrected["readings"]) == ("Warmed up", start.readings)

    api.post("log-entries/", kind="fracture", specimen=spring, fracture_kind="fatigue", **line)
    (mount,) = api.get("mounts/", run=run, specimen=spring)["results"]
    api.upload(f"mounts/{mount['id']}/attach/", files=[photo(), photo()])
    assert len(api.get(f"mounts/{mount['id']}/attachments/")["results"]) == 2
    assert api.get(f"runs/{run}/")["cycles"] == 36_000
    assert api.get(f"campaigns/{running.campaign.pk}/progress/")["verdict"] == "fail"


def test_a_manager_accepts_amends_and_withdraws(issued, api_of):
    api, batch, here = api_of("manager"), issued.batch.pk, f"protocols/{issued.protocol.pk}/"
    assert api.post("decisions/", batch=batch, status="accepted")["campaign"] == issued.campaign.pk
    assert list(api.refused("cures/", campaign=issued.campaign.pk, cause="A", remedy="B")) == [""]
    assert api.do(f"{here}amend/", reason="Miscopied")["status"] == "issued"
    assert api.get(f"campaigns/{issued.campaign.pk}/")["amendment_reason"] == "Miscopied"
    assert api.do(f"{here}withdraw/", reason="Wrong springs")["status"] == "withdrawn"
    assert api.get(f"batches/{batch}/")["status"] == "held"
