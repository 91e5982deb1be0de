"""Only the accounts exist beforehand. All else is learnt from the API and done through it."""

from datetime import timedelta

from django.core.management import call_command
from django.utils import timezone

from demo.gost32208 import LOCOMOTIVE
from demo.laboratory import INSTRUMENTS, RIGS
from tests.campaigns.actions import STEPS, photo, table

READINGS = {
    "conditions": {"temperature_c": "21.5", "soak_hours": 18, "illuminance_lx": 520},
    "sizes": {"bar_diameter_mm": "42.00", "outer_diameter_mm": 278, "free_height_mm": 400},
    "tarring": table(STEPS),
}


def equip(api, kind, item):
    name, model, ranges, _ = item
    details = {"name": name, "model": model, "serial_number": "1", "positions": 2}
    equipment = api.post("equipment/", kind=kind, ranges=ranges, **details)
    assert equipment["status"] == "expired"
    api.post(
        "certificates/",
        equipment=equipment["id"],
        kind="attestation" if kind == "rig" else "verification",
        number="17",
        issued_on="2026-01-01",
        valid_until="2026-12-31",
    )
    return equipment["id"]


def open_campaign(api):
    product = api.post(
        "products/",
        standard="gost32208",
        designation="25.001",
        name="Axle box spring",
        label="A",
        drawing=LOCOMOTIVE.drawing,
    )
    batch = api.post(
        "batches/",
        revision=product["revisions"][0],
        number="45",
        maker="Spring works",
        heat="H-7",
        size=240,
        made_on="2026-02-20",
        qc_document="Act 45",
        qc_accepted_on="2026-02-25",
    )
    springs = api.post("specimens/", batch=batch["id"], serials=["007", "008"])["results"]
    chosen = [spring["id"] for spring in springs]
    return api.post(
        "campaigns/", batch=batch["id"], programme="periodic", specimens=chosen, language="en"
    )


def test_a_periodic_test_from_its_product_to_its_submission(api, api_of, clock):
    tools = {key: equip(api, "instrument", item) for key, item in INSTRUMENTS.items()}
    rig = equip(api, "rig", RIGS["big_rig"])
    campaign = open_campaign(api)
    here, springs = f"campaigns/{campaign['id']}/", [m["specimen"] for m in campaign["members"]]

    while (action := api.get(f"{here}progress/")["next_action"])["kind"] == "measure":
        step = api.get(f"{here}steps/{action['key']}/")
        assert step["state"] == "to_do"
        assert set(step["readings_schema"]["required"]) <= set(READINGS[step["step"]])
        api.post(
            "measurements/",
            campaign=campaign["id"],
            **{name: step[name] for name in ("step", "specimen", "based_on")},
            readings=READINGS[step["step"]],
            instruments={need["key"]: tools[need["key"]] for need in step["instruments"]},
            measured_on="2026-03-02",
        )

    assert (action["kind"], action["step"]) == ("book", "fatigue")
    programmes = api.get("standards/gost32208/")["programmes"]
    (periodic,) = (programme for programme in programmes if programme["key"] == "periodic")
    (work,) = (step["rig"] for step in periodic["steps"] if step["key"] == "fatigue")
    drive, start = work["drives"][0], timezone.now() + timedelta(hours=1)
    booking = {"rig": rig, "drive": drive["key"], "frequency_hz": 5, "starts_at": start}
    run = api.post("runs/", campaign=campaign["id"], step="fatigue", specimens=springs, **booking)
    assert run["target_cycles"] == 500_000
    assert api.get(f"{here}progress/")["next_action"]["run"] == run["id"]

    settings = {}
    for spring in springs:
        regime = api.get(f"{here}steps/{work['regime_step']}-{spring}/")
        figures = regime["known"] | regime["values"]
        settings[spring] = {name: round(figures[name], 1) for name in drive["settings"]}
    clock.shift(timedelta(days=2))
    first = {"at": start, "counter": 0, "frequency_hz": 5, "readings": settings}
    api.post("log-entries/", run=run["id"], kind="start", **first)
    assert "has not ended" in api.refused("protocols/", campaign=campaign["id"])[""]
    api.post("log-entries/", run=run["id"], kind="end", at=run["ends_at"], counter=500_000)
    api.upload(f"runs/{run['id']}/attach/", files=[photo()], caption="On the rig")

    progress = api.get(f"{here}progress/")
    assert (progress["verdict"], progress["next_action"]["kind"]) == ("pass", "submit")
    assert progress["obstacles"] == progress["deviations"] == []
    protocol = api.post("protocols/", campaign=campaign["id"])
    protocol = api.get(f"protocols/{protocol['id']}/")
    assert (protocol["number"], protocol["status"]) == ("2026-0001", "signing")
    assert api.client.get(protocol["pdf"]).getvalue().startswith(b"%PDF")
    assert api.get(here)["status"] == "submitted"

    api_of("manager").do(f"protocols/{protocol['id']}/return/", reason="Check the heat")
    assert (api.get(here)["status"], api.get(here)["remark"]) == ("returned", "Check the heat")
    call_command("audit", "verify")
