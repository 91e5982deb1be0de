import pytest
from django.core.exceptions import ValidationError

from calculations.standards.gost32208.drawing import Drawing
from campaigns.models import Campaign
from campaigns.services.campaigns import open_campaign
from demo.gost32208 import COMMON, LOCOMOTIVE, receive_batch
from specimens.services import add_revision, change_batch
from tests.campaigns.actions import task_of
from tests.campaigns.pages import is_accepted, refusal, send, text_of, url


def serials(campaign):
    return [member.specimen.serial for member in campaign.members.all()]


def test_the_form_proposes_two_springs_that_no_campaign_has(trial, client_of):
    response = send(client_of("technician"), url("campaigns:new", trial.batch), language="en")

    campaign = Campaign.objects.latest("pk")
    assert response.url == url("campaigns:measure", campaign, "conditions")
    assert serials(campaign) == ["1-03", "1-04"]
    assert (campaign.programme, campaign.language, campaign.status) == ("periodic", "en", "open")


@pytest.mark.parametrize("count", [1, 3])
def test_the_control_base_takes_exactly_two_springs(trial, client_of, count):
    free = [specimen.pk for specimen in trial.batch.specimens.order_by("pk")[2:]]

    response = send(
        client_of("technician"), url("campaigns:new", trial.batch), specimens=free[:count]
    )

    assert "Choose exactly 2 specimens (9.4)" in refusal(response)
    assert Campaign.objects.count() == 1


@pytest.mark.parametrize(
    ("second", "message"),
    [("1-03", "can be chosen"), ("1-01", "not been tested"), ("2-01", "this batch's")],
    ids=["the same twice", "in another campaign", "of another batch"],
)
def test_a_spring_that_is_not_free_is_refused(trial, lab, technician, second, message):
    receive_batch(lab, LOCOMOTIVE, "2")
    chosen = [trial.batch.product.specimens.get(serial=serial) for serial in ("1-03", second)]

    with pytest.raises(ValidationError, match=message):
        open_campaign(
            technician, trial.batch, programme="periodic", specimens=chosen, language="en"
        )


def test_a_form_sent_twice_opens_one_campaign(trial, client_of):
    client, address = client_of("technician"), url("campaigns:new", trial.batch)
    chosen = [specimen.pk for specimen in trial.batch.specimens.order_by("pk")[2:4]]

    answers = [is_accepted(send(client, address, specimens=chosen)) for _ in range(2)]

    assert answers == [True, False]


def test_a_campaign_keeps_the_drawing_that_it_started_with(trial, manager):
    taller = Drawing.read(COMMON | LOCOMOTIVE.drawing | {"free_height_mm": 420})
    revision = add_revision(manager, trial.batch.product, label="Б", drawing=taller, reason="New")
    change_batch(manager, trial.batch, revision=revision, reason="Made to the new drawing")

    trial.sizes(0, free_height_mm="420")

    assert task_of(trial, "sizes").verdict == "fail"
    assert trial.campaign.revision.label == "А"


@pytest.mark.parametrize(
    ("stage", "action"),
    [
        ("trial", "Enter: conditions"),
        ("measured", "Book a rig"),
        ("running", "Go to the run"),
        ("finished", "Submit for review"),
        ("broken", "Submit for review"),
        ("submitted", "Open the protocol"),
    ],
)
def test_the_campaigns_page_offers_what_comes_next(request, client_of, stage, action):
    campaign = request.getfixturevalue(stage).campaign

    assert action in text_of(client_of("technician").get(campaign.get_absolute_url()))


@pytest.mark.parametrize(
    ("query", "is_found"),
    [({"q": "1-02"}, True), ({"q": "1-05"}, False), ({"status": "issued"}, False)],
)
def test_the_list_finds_a_campaign_by_its_own_springs_and_status(trial, client_of, query, is_found):
    text = text_of(client_of("auditor").get(url("campaigns:index"), query))

    assert (f"Periodic test no. {trial.campaign.pk}" in text) is is_found
