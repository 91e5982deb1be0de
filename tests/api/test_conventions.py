"""What holds for every resource: errors, numbers, pages, limits and the schema."""

import re
from base64 import b64encode

import pytest
from django.contrib.staticfiles import finders
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from jsonschema import Draft202012Validator

from calculations.presentation.as_json import result_json
from calculations.registry import methods
from lims.api.access import Throttle
from lims.api.parsing import UploadParser
from tests.api.client import ROOT, faults
from tests.campaigns.actions import STEPS, table

TARRING = {"free_height_mm": 400, "static_load_kn": "45.5", "proof_load_kn": 80, **table(STEPS)}
RUN = "methods/gost32208.tarring/run/"


def send(api, path, text, content_type="application/json", **options):
    response = api.client.post(ROOT + path, text, content_type, **options)
    return response.status_code, faults(response.json())


def test_a_method_answers_as_calc_does(api):
    assert api.do(RUN, **TARRING) == result_json(methods()["gost32208.tarring"].run(TARRING))
    rising = table([("13", "382.5"), ("26", "390"), *STEPS[2:]])
    assert list(api.refused(RUN, **TARRING | rising)) == ["steps.1.height_mm"]


def test_every_methods_input_schema_is_one_and_takes_what_the_method_takes(api):
    schemas = {one["key"]: one["input_schema"] for one in api.get("methods/")["results"]}
    assert schemas.keys() == methods().keys()
    Draft202012Validator.check_schema(schemas["gost32208.regime"])
    tarring = Draft202012Validator(schemas["gost32208.tarring"])
    assert tarring.is_valid(TARRING)
    assert not tarring.is_valid(TARRING | {"steps": [{"load_kn": -1, "height_mm": 400}]})
    assert schemas["gost32208.tarring"]["properties"]["static_load_kn"]["x-unit"] == "kN"


def test_errors_name_their_place_in_the_request(api):
    press = {"kind": "instrument", "name": "Press", "model": "P-1", "serial_number": "1"}
    span = {"quantity": "force", "low": 0, "high": 200}
    assert list(api.refused("equipment/", **press, ranges=[span, span | {"low": "x"}])) == [
        "ranges.1.low"
    ]
    assert api.refused("equipment/", **press, ranges=[span | {"low": 300}]) == {
        "ranges.0.high": "The upper end is below the lower one."
    }
    assert list(api.refused("equipment/", **press | {"serial_number": ""}, ranges=[span])) == [
        "serial_number"
    ]
    product = {"standard": "gost32208", "designation": "1", "name": "Spring", "label": "A"}
    missing = api.refused("products/", **product, drawing={})
    assert missing["drawing.steel_grade"] == "Enter a value."


def test_a_misspelt_or_read_only_name_is_refused(trial, api):
    refusal = api.patch(f"batches/{trial.batch.pk}/", 400, status="accepted", haet="7")
    assert list(faults(refusal)) == ["status", "haet"]


def test_errors_come_in_the_readers_language(api):
    _, found = send(api, RUN, "{}", headers={"Accept-Language": "ru"})
    assert re.search("[а-я]", found["steps"])


@pytest.mark.parametrize(
    "text", ["{", '{"a": NaN}', '{"a": "\\u0000"}', '{"\\ud800": 1}', "[" * 9999, "1e" + "9" * 30]
)
def test_what_is_not_json_is_refused_as_a_whole(api, text):
    status, found = send(api, RUN, text)
    assert (status, list(found)) == (400, [""])


def test_every_other_refusal_has_the_same_form(api):
    assert send(api, "products/", "a=1", "text/plain")[0] == 415
    assert send(api, "products/", "[]")[0] == 400
    assert send(api, "files/", "{}")[0] == 405
    for path in ("products/9/", "products/x/", "methods/x/", "nothing/"):
        assert list(faults(api.get(path, 404))) == [""]
    assert list(faults(api.get("batches/", 400, status="lost"))) == ["status"]
    faults(api.get("batches/", 404, cursor=b64encode(b"p=x").decode()))


def test_a_list_is_filtered_and_paged_the_newest_first(trial, api):
    page, serials = api.get("specimens/", batch=trial.batch.pk, page_size=4), []
    serials += page["results"]
    page = api.client.get(page["next"]).json()
    serials += page["results"]
    assert [one["serial"] for one in serials] == [f"1-0{n}" for n in range(6, 0, -1)]
    assert page["next"] is None
    assert len(api.get("campaigns/", q="1-02", programme="periodic")["results"]) == 1
    assert api.get("campaigns/", status="issued")["results"] == []
    assert len(api.get("equipment/", kind="rig", status="expired")["results"]) == 1


def test_every_choice_of_every_filter_can_be_asked_for(api):
    paths = api.client.get("/api/v1/schema/?format=json").json()["paths"]
    choices = [
        (path, parameter["name"], choice)
        for path, operations in paths.items()
        for parameter in operations.get("get", {}).get("parameters", ())
        for choice in parameter["schema"].get("enum", ())
        if choice and "{" not in path
    ]

    assert ("/api/v1/campaigns/", "verdict", "fail") in choices
    for path, name, choice in choices:
        assert api.client.get(path, {name: choice}).status_code == 200, (path, name, choice)


def test_links_keep_the_public_address_behind_a_proxy(api, settings):
    settings.SITE_URL = "https://lab.example"
    assert api.get("equipment/", page_size=1)["next"].startswith("https://lab.example/api/v1/")


def test_a_body_past_its_limit_is_refused(trial, api, monkeypatch):
    assert send(api, RUN, " " * (5 * 2**19 + 1)) == (
        413,
        {"": "The request is larger than 2.5 MB."},
    )
    path = f"specimens/{trial.specimens[0].pk}/attach/"
    large = SimpleUploadedFile("scan.tif", bytes(25 * 2**20 + 1))
    assert faults(api.upload(path, 400, files=[large])) == {
        "files.0": "scan.tif is larger than 25 MB."
    }
    monkeypatch.setattr(UploadParser, "max_mb", 1)
    faults(api.upload(path, 413, files=[SimpleUploadedFile("scan.tif", bytes(2**20))]))


def test_a_runaway_script_is_slowed_down_and_nobody_else(api, api_of, clock, monkeypatch):
    monkeypatch.setattr(Throttle, "rate", "2/min")
    answers = [api.client.get(f"{ROOT}me/") for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert api_of("manager").get("me/")["roles"] == ["manager"]
    clock.shift(int(answers[-1]["Retry-After"]) + 1)
    api.get("me/")


def test_the_schema_is_public_and_in_english(lab):
    schema = Client().get(f"{ROOT}schema/", headers={"Accept-Language": "ru"})
    assert schema.status_code == 200
    assert not re.search("[а-я]", schema.text.replace("Русский", ""))


def test_the_reference_page_needs_no_internet_and_no_inline_script(lab):
    page = Client().get(f"{ROOT}docs/").content.decode()
    assert not re.search(r"<script(?![^>]* src=)|<style", page)
    assets = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert all(finders.find(asset.removeprefix("/static/")) for asset in assets)
