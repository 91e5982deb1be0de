import pytest
from django.urls import reverse

from demo.gost32208 import COMMON, LOCOMOTIVE, WAGON
from specimens.models import Product
from tests.campaigns.actions import photo

NEW = reverse("specimens:new_product", args=["gost32208"])
DRAWING = COMMON | LOCOMOTIVE.drawing
FORM = DRAWING | {"designation": "S-1", "name": "Axle-box spring", "label": "0"}


def errors(page):
    return list(page.context["form"].errors)


def test_a_product_is_made_with_its_first_revision(client):
    changes = {"static_load_kn": "45,50", "height_minus_mm": "0", "bar_tolerance_mm": ""}
    page = client.post(NEW, FORM | changes | {"shot_peened": "False"}, follow=True)
    drawing = Product.objects.get(designation="S-1").revisions.get(label="0").drawing
    assert (drawing["static_load_kn"], drawing["height_minus_mm"]) == ("45.50", "0")
    assert drawing["shot_peened"] is False
    assert "bar_tolerance_mm" not in drawing
    assert "45.50" in page.text


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("steel_grade", " "),
        ("shot_peened", ""),
        ("bar_diameter_mm", "53"),
        ("outer_diameter_mm", ""),
        ("static_load_kn", "80,5"),
        ("active_coils", "45"),
    ],
)
def test_an_impossible_drawing_is_refused_at_its_field(client, field, value):
    page = client.post(NEW, FORM | {field: value})
    assert errors(page) == [field]
    assert page.context["form"][field].value() == value
    assert 'value="Axle-box spring"' in page.text
    assert not Product.objects.exists()


def test_a_designation_belongs_to_one_product(lab, client):
    taken, other = LOCOMOTIVE.product(lab).designation, WAGON.product(lab)
    assert errors(client.post(NEW, FORM | {"designation": taken})) == ["designation"]
    rename = reverse("specimens:rename_product", args=[other.pk])
    form = {"designation": taken, "name": "Outer spring", "reason": "Misprint"}
    assert errors(client.post(rename, form)) == ["designation"]

    client.post(rename, form | {"designation": "S-2"})
    assert str(Product.objects.get(pk=other.pk)) == "S-2 Outer spring"


def test_an_unknown_standard_has_no_form(client):
    assert client.get(reverse("specimens:new_product", args=["gost0"])).status_code == 404


def test_a_new_revision_starts_from_the_last_and_leaves_it_and_its_batches_alone(client, batch):
    url = reverse("specimens:new_revision", args=[batch.product.pk])
    offered = client.get(url).context["form"].initial
    client.post(url, offered | {"label": "Б", "proof_load_kn": "82", "reason": "Notice 12"})
    new, old = batch.product.revisions.all()
    assert (old.drawing["proof_load_kn"], new.label) == ("80", "Б")
    assert new.drawing == old.drawing | {"proof_load_kn": "82"}
    assert (old.batches.count(), new.batches.count()) == (1, 0)

    history = client.get(reverse("lims:trail"), {"subject": batch.product.reference})
    changes = history.context["lines"][0].changes
    assert [(c.label, c.old.split()[0], c.new.split()[0]) for c in changes] == [
        ("Revision", "А", "Б"),
        ("Proof load", "80", "82"),
    ]
    assert "Notice 12" in history.text


def test_a_new_revision_needs_a_new_label_and_a_reason(lab, client):
    product = LOCOMOTIVE.product(lab)
    url = reverse("specimens:new_revision", args=[product.pk])
    assert errors(client.post(url, DRAWING | {"label": "А", "reason": "Notice 12"})) == ["label"]
    assert errors(client.post(url, DRAWING | {"label": "Б"})) == ["reason"]
    assert product.revisions.count() == 1


def test_a_new_product_takes_its_periodic_interval_and_its_revision_takes_a_file(client):
    client.post(NEW, FORM | {"periodic_months": "6"})
    product = Product.objects.get(designation="S-1")
    url = reverse("specimens:attach_drawing", args=[product.revisions.get().pk])

    page = client.post(url, {"files": [scan := photo()]}, follow=True)

    assert product.periodic_months == 6
    assert page.request["PATH_INFO"] == product.get_absolute_url()
    assert scan.name in page.text
