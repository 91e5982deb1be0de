import pytest
from django.test import Client

from demo.gost32208 import WAGON, receive_batch
from equipment.models import Equipment
from specimens.models import Specimen
from tests.campaigns.pages import Page, text_of, url


@pytest.fixture
def client(client_of):
    return client_of("auditor")


def find(client, text):
    return client.get(url("overview:search"), {"find": text})


def grouped(client, text):
    groups = find(client, text).context["groups"]
    return {str(group.kind.title): [str(hit.record) for hit in group.hits] for group in groups}


def test_the_box_is_in_the_header_once_signed_in(client):
    assert "find" in Page(client.get(url("equipment:index"))).fields
    assert "find" not in Page(Client().get(url("lims:sign_in"))).fields


def test_one_exact_hit_opens_at_once_in_any_case_and_alphabet(client, issued):
    specimen, rig = issued.specimens[0], issued.run.rig
    Specimen.objects.filter(pk=specimen.pk).update(own_heat="ВК-77")
    Equipment.objects.filter(pk=rig.pk).update(inventory_number="CT-9")
    for text, record in {
        " 1-01 ": specimen,
        "bk-77": specimen,
        "1": issued.batch,
        issued.batch.heat.lower(): issued.batch,
        "дemo.25.001": issued.batch.product,
        issued.protocol.number: issued.protocol,
        "ст-9": rig,
    }.items():
        assert find(client, text).url == record.get_absolute_url()


@pytest.mark.parametrize("grade", ["60С2ХФА", "60C2XФA", "60с2хфа"])
def test_a_drawing_is_found_by_its_steel(client, lab, trial, grade):
    receive_batch(lab, WAGON, "2")
    assert grouped(client, grade) == {"Products": [str(trial.batch.product)]}
    assert "In all: 1" in text_of(client.get(url("specimens:products"), {"q": grade}))


def test_namesakes_are_grouped_by_kind_with_the_exact_ones_first(client, lab, trial):
    receive_batch(lab, WAGON, "1-0", count=12)
    Specimen.objects.filter(serial="1-01").update(serial="1-0")
    found = grouped(client, "1-0")
    assert (found["Specimens"][0], len(found["Specimens"])) == ("1-0", 10)
    assert found["Batches"] == ["1-0"]
    assert Page(find(client, "1-0")).links["/specimens/?q=1-0"] == "Show all"


@pytest.mark.parametrize("text", ["\0", "%", "_", "x" * 300, "x " * 99 + "ъ", "<script>"])
def test_nonsense_matches_nothing(client, trial, text):
    page = find(client, text)
    assert "Nothing matches." in text_of(page)
    assert "<script>" not in page.text
