"""An inspection from its draft to a signed protocol, and what a new version leaves alone."""

import json
from copy import deepcopy

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from campaigns.services.campaigns import open_campaign
from campaigns.services.samples import draw_retest
from campaigns.state.progress import Progress
from demo.gost32208 import LOCOMOTIVE, MAKER, WAGON
from demo.inspections import ACCEPTANCE, OwnInspection, define
from demo.play import Design, receive
from inspections import services
from inspections.models import Version
from inspections.offering import programmes_for
from lims.services.files import read_intact
from lims.trail.verification import faults
from overview.due import periodic_tests
from overview.trends import History
from protocols.checking.recomputation import result_faults
from protocols.snapshot import Snapshot
from tests.campaigns.pages import form_at, is_accepted, send, text_of, url
from tests.campaigns.stages import remembered
from tests.protocols.documents import verify, words_of


def stricter():
    definition = deepcopy(ACCEPTANCE)
    definition["checks"][3]["limit"] = "<= 1"
    return definition


def revise(lab, version, definition):
    draft = services.save_draft(
        lab.people["manager"],
        version.inspection,
        definition=definition,
        based_on=version.fingerprint,
    )
    return services.approve(lab.people["head"], draft, fingerprint=draft.fingerprint)


@pytest.fixture
def draft(lab, manager):
    return services.create_inspection(manager, standard="gost32208", definition=ACCEPTANCE)


@pytest.fixture
def inspected(request, lab):
    def play():
        inspection = OwnInspection(lab, define(lab, interval_months=6), "9", "en")
        inspection.inspect(inspection.specimens)
        inspection.submit()
        inspection.sign()
        return inspection

    return remembered(request, lab, play)


def test_a_new_version_leaves_the_signed_protocol_and_its_batch_as_they_were(lab, inspected):
    pdf, first = read_intact(inspected.protocol.file), Version.objects.get()
    assert "follows the laboratory's own procedure, version 1" in words_of(pdf)
    assert "conforms to СТО ДЕМО-01" in words_of(pdf)

    second = revise(lab, first, stricter() | {"interval_months": 6})

    assert Progress(inspected.campaign).verdict == "pass"
    assert verify(pdf)[0] == 0
    inspected.decide("accepted")
    (due,) = (one for one in periodic_tests() if one.programme.edition)
    assert (due.programme.key, str(due.on)) == (second.key, "2026-09-02")
    assert first.key not in programmes_for(inspected.batch.product)
    later = OwnInspection(lab, second, "10")
    later.inspect(later.specimens)
    assert Progress(later.campaign).verdict == "retest"
    assert not list(faults())


def test_a_protocol_whose_definition_was_loosened_is_not_valid(inspected):
    data = inspected.protocol.data
    data["edition"]["definition"]["checks"][3]["limit"] = "<= 99"
    assert "embedded definition" in next(result_faults(Snapshot.model_validate(data)))


def test_its_figures_reach_the_trends_and_the_api(inspected, client_of):
    client = client_of("manager")
    assert "Прогиб под статической" in text_of(
        client.get(url("overview:trends", inspected.batch.product))
    )
    (listed,) = client.get("/api/v1/inspection-versions/").json()["results"]
    assert listed["programme"]["key"] == inspected.campaign.programme
    steps = client.get(f"/api/v1/campaigns/{inspected.campaign.pk}/progress/").json()["steps"]
    assert steps[0]["values"] == {"check_f": 74.4}


def test_a_trend_goes_on_across_versions_unless_its_check_became_another(lab, inspected):
    changed = stricter()
    changed["checks"][3]["label"] = "Another check under the same symbol"
    revise(lab, Version.objects.get(), changed)
    trends = History(inspected.batch.product).trends().values()
    points = {trend.figure.quantity.symbol: len(trend.points) for trend in trends}
    assert (points["H_0"], points["f"], "e" in points) == (3, 3, False)


def test_a_failed_spring_calls_for_the_doubled_sample_and_is_rejected(lab, technician):
    inspection = OwnInspection(lab, define(lab), "9")
    inspection.inspect(inspection.specimens[1:])
    inspection.inspect(inspection.specimens[:1], check_5=False)
    draw_retest(technician, inspection.campaign)
    inspection.inspect(inspection.sample(2))
    summary = Progress(inspection.campaign).task("sample_result").result
    assert (len(inspection.sample(2)), summary.verdict) == (6, "pass")
    assert summary.numbers == {"fit_pieces": 11}
    assert [ruling.subject for ruling in summary.rulings] == [inspection.specimens[0].serial]


@pytest.mark.slow
def test_choices_are_offered_as_lists_and_the_protocol_says_what_was_chosen(lab, client_of):
    choice = {"kind": "choice", "clause": "4"}
    checks = [
        choice | {"label": "Packing", "formula": "crate; loose", "scope": "batch"},
        choice | {"label": "Coating", "formula": "zinc; <b>paint; none", "limit": "zinc; <b>paint"},
    ]
    inspection = OwnInspection(lab, define(lab, checks=checks), "9", "en")

    def page(step):
        return client_of("technician").get(url("campaigns:measure", inspection.campaign, step))

    assert "Packing crate loose" in text_of(page("batch_checks"))
    inspection.record("batch_checks", None, {"check_1": "crate"})
    assert "zinc; <b>paint zinc <b>paint none" in text_of(page("specimen_checks"))
    inspection.fill("specimen_checks", {one: {"check_2": "zinc"} for one in inspection.specimens})
    printed = words_of(read_intact(inspection.submit().file))
    assert "crate" in printed
    assert "(cl. )" not in printed


def test_nobody_who_wrote_a_draft_approves_it(lab, manager, draft):
    head = lab.people["head"]
    services.save_draft(head, draft.inspection, definition=stricter(), based_on=draft.fingerprint)
    draft.refresh_from_db()
    for author in (manager, head):
        with pytest.raises(ValidationError, match="did not write"):
            services.approve(author, draft, fingerprint=draft.fingerprint)


def test_a_draft_that_changed_under_its_reader_is_neither_approved_nor_overwritten(
    lab, manager, draft, client_of
):
    approval = form_at(client_of("head"), draft.get_absolute_url())
    seen = draft.fingerprint
    services.save_draft(manager, draft.inspection, definition=stricter(), based_on=seen)
    assert "has changed since" in text_of(
        client_of("head").post(draft.get_absolute_url(), approval)
    )
    with pytest.raises(ValidationError, match="changed this inspection"):
        services.save_draft(manager, draft.inspection, definition=ACCEPTANCE, based_on=seen)


def test_a_draft_is_not_offered_and_a_repeated_form_makes_no_second_one(lab, manager, draft):
    services.assign(manager, draft.inspection, products=[WAGON.product(lab)])
    assert not any(one.edition for one in programmes_for(WAGON.product(lab)).values())
    assert services.create_inspection(manager, standard="gost32208", definition=ACCEPTANCE) == draft


def test_it_is_offered_only_for_the_ticked_products(lab, manager):
    version = define(lab)
    services.assign(manager, version.inspection, products=[LOCOMOTIVE.product(lab)])
    assert version.key in programmes_for(LOCOMOTIVE.product(lab))
    assert version.key not in programmes_for(WAGON.product(lab))


def test_a_product_of_its_own_needs_the_figures_that_the_inspection_uses(
    lab, manager, technician, client_of
):
    own = ACCEPTANCE | {"parameters": [{"symbol": "l_0", "label": "Height", "unit": "mm"}]}
    draft = services.create_inspection(manager, standard="laboratory", definition=own)
    version = services.approve(lab.people["head"], draft, fingerprint=draft.fingerprint)
    bare = Design("laboratory", "B-1", "Buffer", {})
    with pytest.raises(ValidationError, match=r"lacks these figures.*l_0 Height"):
        services.assign(manager, version.inspection, products=[bare.product(lab)])
    untested = receive(lab, bare, "1", registered=5, size=5, maker=MAKER)
    assert "no tests yet" in text_of(
        client_of("technician").get(url("campaigns:new", untested), follow=True)
    )

    drawn = Design(
        "laboratory", "B-2", "Buffer", {"figures": [{"symbol": "l_0", "value": 30, "unit": "cm"}]}
    )
    services.assign(manager, version.inspection, products=[drawn.product(lab)])
    batch = receive(lab, drawn, "2", registered=5, size=5, maker=MAKER)
    campaign = open_campaign(technician, batch, programme=version.key, language="en")
    assert float(Progress(campaign).tasks[0].sourced["drawing_l_0"]) == 300


def test_a_mistyped_formula_is_shown_at_its_cell_with_everything_kept(draft, client_of):
    client, address = client_of("manager"), url("inspections:edit", draft.inspection)
    typed = form_at(client, address)
    typed["checks.formula"][2] = "H_0 - H1"
    response = client.post(address, typed)
    assert "At character 7 of “H_0 - ▸H1”" in text_of(response)
    assert 'value="&lt;= 0.02 * l_0"' in response.content.decode()


def test_trial_readings_are_judged_and_not_stored(draft, client_of):
    readings = {"drawing_l_0": "250", "check_H_0": "253,75", "check_H_1": "172,7"}
    page = text_of(client_of("auditor").get(draft.get_absolute_url(), readings))
    assert "81.05" in page
    assert "Fail" in page.partition("Judge them")[2]


def test_an_exported_file_is_imported_as_a_draft(lab, client_of):
    client, version = client_of("manager"), define(lab)
    content = b"".join(client.get(url("inspections:export", version)).streaming_content)

    def imported(content):
        return send(client, url("inspections:import"), file=SimpleUploadedFile("a.json", content))

    assert is_accepted(imported(content.decode().encode("utf-16")))
    copy = Version.objects.latest("pk")
    assert (copy.status, copy.definition) == ("draft", version.definition)
    faulty = json.loads(content)
    faulty["definition"]["checks"][2]["formula"] = "open('x')"
    assert "“open” is neither" in text_of(imported(json.dumps(faulty).encode()))
    for junk in (b"%PDF-1.7", b"[]", b"[" * 100_000, content.replace(b"gost32208", b"other")):
        assert not is_accepted(imported(junk))


def test_russian_words_have_the_sense_that_a_definition_needs(lab, client_of):
    client = client_of("manager")
    client.cookies["django_language"] = "ru"
    page = text_of(client.get(define(lab).get_absolute_url()))
    assert "Действует" in page
    assert "H_0 Число mm" in page
