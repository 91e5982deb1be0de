import pytest
from django.urls import reverse

from demo.gost32208 import LOCOMOTIVE, WAGON
from lims.models import TrailEntry
from specimens.models import Batch

NEW = reverse("specimens:new_batch")


@pytest.fixture
def form(lab):
    revision = LOCOMOTIVE.product(lab).revisions.get()
    return {
        "revision": revision.pk,
        "maker": "Works",
        "number": "7",
        "heat": "H-1",
        "size": "1 200",
    }


def errors(page):
    return list(page.context["form"].errors)


def edit(client, batch, **changes):
    url = reverse("specimens:edit_batch", args=[batch.pk])
    shown = {field.name: field.value() or "" for field in client.get(url).context["form"]}
    return client.post(url, shown | changes)


def test_a_batch_needs_a_product_first(client):
    assert client.get(NEW).url == reverse("specimens:products")


def test_a_new_batch_is_undecided_and_leads_on_to_its_specimens(client, form):
    response = client.post(NEW, form | {"status": "accepted"})
    batch = Batch.objects.get()
    assert response.url == reverse("specimens:register", args=[batch.pk])
    assert (batch.size, batch.status, batch.qc_document) == (1200, "undecided", "")


def test_a_maker_is_suggested_only_where_it_is_likely(lab, client, form):
    def suggested(**query):
        return client.get(NEW, query).context["form"]["maker"].value()

    client.post(NEW, form)
    assert suggested() == "Works"
    wagon = WAGON.product(lab).revisions.get()
    client.post(NEW, form | {"revision": wagon.pk, "maker": "Other works"})

    assert suggested(revision=form["revision"]) == "Works"
    assert not suggested()
    assert not suggested(revision="9" * 30)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"size": "0"}, "size"),
        ({"size": "2,5"}, "size"),
        ({"revision": ""}, "revision"),
        ({"made_on": "2026-03-03"}, "made_on"),
        ({"qc_accepted_on": "2026-03-03"}, "qc_accepted_on"),
        ({"made_on": "2026-03-02", "qc_accepted_on": "2026-03-01"}, "qc_accepted_on"),
    ],
)
def test_an_impossible_batch_is_refused_at_its_field(client, form, changes, field):
    assert errors(client.post(NEW, form | changes)) == [field]
    assert not Batch.objects.exists()


def test_a_number_is_used_once_by_one_maker_for_one_product(lab, client, form):
    client.post(NEW, form)
    assert errors(client.post(NEW, form)) == ["number"]
    client.post(NEW, form | {"maker": "Other works"})
    client.post(NEW, form | {"revision": WAGON.product(lab).revisions.get().pk})
    assert Batch.objects.count() == 3


def test_filling_in_a_blank_needs_no_reason(client, form):
    client.post(NEW, form)
    edit(client, Batch.objects.get(), qc_document="Act 7", qc_accepted_on="2026-03-02")
    assert Batch.objects.get().qc_document == "Act 7"


def test_changing_what_was_there_needs_a_reason(client, batch):
    assert errors(edit(client, batch, heat="H-2")) == ["reason"]
    edit(client, batch, heat="H-2", reason="Misread")
    entry = TrailEntry.objects.latest("number")
    assert (entry.changes, entry.reason) == ({"heat": ["П-71", "H-2"]}, "Misread")


def test_a_batch_cannot_shrink_below_its_specimens(client, batch):
    assert errors(edit(client, batch, size="5", reason="Recount")) == ["size"]
    edit(client, batch, size="6", reason="Recount")
    assert Batch.objects.get().size == 6


def test_a_batch_cannot_move_to_another_product(lab, client, batch):
    other = WAGON.product(lab).revisions.get()
    assert errors(edit(client, batch, revision=other.pk, reason="Mixed up")) == ["revision"]


def test_an_accepted_batch_cannot_be_changed(client, batch):
    Batch.objects.update(status="accepted")
    assert "Put it on hold first" in edit(client, batch, size="999", reason="Recount").text
    assert Batch.objects.get().size == 240


def test_a_product_is_chosen_beforehand_only_if_there_is_no_other(lab, client, form):
    assert client.get(NEW).context["form"]["revision"].value() == form["revision"]
    WAGON.product(lab)
    assert client.get(NEW).context["form"]["revision"].value() is None


def test_a_batch_is_numbered_to_its_size_in_the_same_form(client, form):
    response = client.post(NEW, form | {"size": "3", "serials": "A-099", "is_whole": "on"})

    batch = Batch.objects.get()
    assert sorted(one.serial for one in batch.specimens.all()) == ["A-099", "A-100", "A-101"]
    assert response.url == reverse("campaigns:new", args=[batch.pk])


def test_a_refused_serial_leaves_no_batch_behind(client, form):
    response = client.post(NEW, form | {"serials": "A-1, a-1"})

    assert "Given more than once" in response.context["form"].errors["serials"][0]
    assert not Batch.objects.exists()
