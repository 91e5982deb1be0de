import json

from django.core.files.uploadedfile import SimpleUploadedFile

from campaigns.models import Measurement
from demo.gost34769 import BEAM
from demo.play import Play, receive
from tests.api.client import ROOT, faults
from tests.campaigns.actions import STEPS, photo, table
from tests.campaigns.leaf_springs import *  # noqa: F403

SIZES = {"bar_diameter_mm": 42, "outer_diameter_mm": 278, "free_height_mm": 400}


def request_for(trial, step, readings, **more):
    needs = trial.campaign.get_programme().step(step).needs
    return {
        "campaign": trial.campaign.pk,
        "step": step,
        "readings": readings,
        "instruments": {need.key: trial.laboratory.equipment[need.key].pk for need in needs},
        "measured_on": "2026-03-02",
        **more,
    }


def sizes(trial, **more):
    return request_for(trial, "sizes", SIZES, specimen=trial.specimens[0].pk, based_on=1) | more


def test_a_json_number_keeps_the_digits_that_were_sent(measured, api):
    text = json.dumps(sizes(measured, reason="Miscopied")).replace("278", "278.10")
    text = text.replace(": 400", ": 400.000000000000000001")
    readings = api.client.post(f"{ROOT}measurements/", text, "application/json").json()["readings"]
    assert readings["outer_diameter_mm"] == "278.10"
    assert readings["free_height_mm"] == "400.000000000000000001"


def test_a_correction_needs_its_reason_and_the_latest_version(measured, api):
    assert api.refused("measurements/", **sizes(measured)) == {"reason": "Give the reason."}
    assert api.post("measurements/", **sizes(measured, reason="Miscopied"))["version"] == 2
    late = api.post("measurements/", 409, **sizes(measured, reason="Also miscopied"))
    assert list(faults(late)) == ["based_on"]
    step = api.get(f"campaigns/{measured.campaign.pk}/steps/sizes-{measured.specimens[0].pk}/")
    assert (step["based_on"], step["state"], step["result"]["verdict"]) == (2, "done", "pass")


def test_a_refused_measurement_names_its_field_and_stores_nothing(lab, measured, api):
    stored, press = Measurement.objects.count(), lab.equipment["press"].pk
    rising = table([("13", "382.5"), ("26", "390"), *STEPS[2:]])
    tools = sizes(measured)["instruments"]
    wrong = {
        "readings.steps.1.height_mm": request_for(measured, "tarring", rising),
        "readings.free_height_mm": {"readings": SIZES | {"free_height_mm": "tall"}},
        # The drawing gives it, and nobody may type over that.
        "readings.static_load_kn": request_for(measured, "tarring", {"static_load_kn": 1}),
        "instruments.caliper": {"instruments": tools | {"caliper": press}},
        "instruments.ruler": {"instruments": tools | {"ruler": press}},
        "measured_on": {"measured_on": "2026-03-03"},
        "step": {"step": "regime"},
        "specimen": {"specimen": None},
        "campaign": {"campaign": measured.campaign.pk + 0.5},
    }
    for field, change in wrong.items():
        request = sizes(measured, reason="Miscopied") | change
        assert list(api.refused("measurements/", **request)) == [field]
    assert Measurement.objects.count() == stored


def test_a_retired_instrument_stands_only_in_its_own_readings(lab, measured, api):
    caliper = lab.equipment["caliper"].pk
    api.patch(f"equipment/{caliper}/", in_service=False, reason="Dropped")
    api.post("measurements/", **sizes(measured, reason="Miscopied"))
    tarring = request_for(measured, "tarring", table(STEPS), reason="Again")
    tarring["instruments"]["height_gauge"] = caliper
    assert api.refused("measurements/", **sizes(measured) | tarring) == {
        "instruments.height_gauge": "This instrument is out of service."
    }


def test_a_deviation_is_saved_and_shown(trial, api):
    cold = {"temperature_c": "12.5", "soak_hours": 18, "illuminance_lx": 520}
    saved = api.post("measurements/", **request_for(trial, "conditions", cold))
    (deviation,) = api.get(f"campaigns/{trial.campaign.pk}/progress/")["deviations"]
    assert "emperature" in deviation["message"]
    assert faults(api.upload(f"measurements/{saved['id']}/attach/", 400, files=[photo()]))


def test_a_sheet_is_filled_in_bit_by_bit(inspection, api):
    here = f"campaigns/{inspection.campaign.pk}/"
    action = api.get(f"{here}progress/")["next_action"]
    step = api.get(f"{here}steps/{action['key']}/")
    assert (action["kind"], step["is_sheet"]) == ("measure", True)
    properties = step["readings_schema"]["properties"]
    mark = next(name for name, schema in properties.items() if schema["type"] == "boolean")
    first, second = (str(specimen.pk) for specimen in inspection.specimens[:2])

    def sheet(readings, **more):
        return request_for(inspection, "sample", readings, **more)

    typo = sheet({first: {mark: True}, second: {mark: "perhaps"}})
    assert list(api.refused("measurements/sheet/", **typo)) == [f"readings.{second}.{mark}"]
    assert list(api.refused("measurements/sheet/", **sheet({"0": {}}))) == ["readings.0"]
    saved = api.post("measurements/sheet/", **sheet({first: {mark: True}}))["results"]
    assert [(one["specimen"], one["readings"]) for one in saved] == [(int(first), {mark: True})]
    api.post("measurements/sheet/", 409, **sheet({second: {mark: True}}))
    based_on = api.get(f"{here}steps/sample-{second}/")["based_on"]
    api.post("measurements/sheet/", **sheet({second: {mark: True}}, based_on=based_on))


def test_a_retest_is_drawn_once(doubted, api):
    here = f"campaigns/{doubted.campaign.pk}/"
    assert api.get(f"{here}progress/")["next_action"]["kind"] == "retest"
    assert [draw["sample"] for draw in api.do(f"{here}retest/")["draws"]] == [1, 2]
    assert list(api.refused(f"{here}retest/")) == [""]


def test_a_measured_record_is_uploaded_and_counted(lab, api):
    batch = receive(lab, BEAM, "9", maker="Foundry", size=1, registered=0)
    campaign = Play(lab, batch, "design_life", "en").campaign
    row = {"track": "straight", "speed_band": 2}

    def upload(status, conditions):
        signal = "\n".join(str(580 + 40 * (n % 7)) for n in range(400))
        return api.upload(
            "recordings/",
            status,
            campaign=campaign.pk,
            file=SimpleUploadedFile("ride.csv", signal.encode()),
            conditions=json.dumps(conditions),
            quantity="force_kn",
            sampling_hz="100",
        )

    assert list(faults(upload(400, row | {"track": "road"}))) == ["conditions.track"]
    recording = api.get(f"recordings/{upload(201, row)['id']}/")
    assert (recording["is_counted"], recording["refusal"]) == (True, None)
