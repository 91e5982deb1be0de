"""The guide on the home page, and the forms that it leads to."""

import re

import pytest
from django.urls import reverse

from calculations.registry import standards
from demo import gost34769, stb1274, tbt2211
from demo.gost32208 import LOCOMOTIVE, receive_batch
from demo.laboratory import Laboratory
from equipment.kit import kit_for
from equipment.models import Equipment
from lims.models import User
from lims.services.laboratory import set_up
from lims.services.people import create_account
from overview.setting_up.guide import guide_for
from tests.lims.test_setup import ACCOUNT, DETAILS

PEOPLE = reverse("lims:new_accounts")
PRESS = {"model": "P-200", "serial_number": "7", "force-high": "200", "force-error_percent": "1"}
PAPER = {"number": "V-7", "issued_on": "01.03.2026"}


@pytest.fixture
def admin(db, clock):
    return set_up(**DETAILS, **ACCOUNT)


def hire(admin, name, *roles):
    details = {"username": name, "full_name": name, "roles": list(roles)}
    return create_account(admin, password="x", temporary=False, **details)


@pytest.fixture
def product(admin, client):
    """A laboratory with its people and one product. The technician is signed in."""
    people = {role: hire(admin, role, role) for role in ("technician", "manager")}
    client.force_login(people["technician"])
    return LOCOMOTIVE.product(Laboratory(people, None))


def offered(user):
    return [action.url for task in guide_for(user) for action in task.actions]


def row(key, **values):
    return {f"{key}-{name}": value for name, value in values.items()}


def send_kit(client, product, **typed):
    """Send the form as a browser does, with all that it was offered."""
    address = reverse("overview:kit", args=[product.pk])
    form = client.get(address).context["form"]
    return client.post(address, {field.name: field.value() or "" for field in form} | typed)


def test_the_guide_offers_each_person_only_what_their_role_can_do(admin, client):
    client.force_login(admin)
    assert offered(admin) == [PEOPLE]
    assert PEOPLE in client.get("/").text

    both = hire(admin, "Both", "technician", "manager")
    assert offered(admin) == [PEOPLE]
    assert all("/products/new/" in url for url in offered(both))

    hire(admin, "Second", "manager")
    assert offered(admin) == []
    assert "Who can do it: Both, Second." in client.get("/").text
    assert guide_for(hire(admin, "Auditor", "auditor")) == []


def test_the_guide_asks_for_a_missing_certificate_and_ends_with_the_first_batch(lab, technician):
    LOCOMOTIVE.product(lab)
    assert [task.is_done for task in guide_for(technician)] == [True] * 4 + [False]
    press = lab.equipment["press"]
    press.certificates.update(is_annulled=True)
    assert offered(technician)[0].startswith(reverse("equipment:new_certificate", args=[press.pk]))
    press.certificates.update(is_annulled=False)
    receive_batch(lab, LOCOMOTIVE, "1")
    assert guide_for(technician) == []


def test_several_people_get_accounts_together_or_not_at_all(admin, client):
    client.force_login(admin)
    form = row(0, full_name="Первый испытатель", roles="technician") | row(2, roles="head")
    taken = row(1, full_name="Manager", username="admin", roles="manager")
    assert list(client.post(PEOPLE, form | taken).context["form"].errors) == ["1-username"]
    assert list(client.post(PEOPLE, form | row(3, full_name="X")).context["form"].errors) == [
        "3-roles"
    ]
    assert User.objects.count() == 1

    page = client.post(PEOPLE, form)
    username, password = re.findall("<code>(.+?)</code>", page.text)
    person = User.objects.get(username="первый.испытатель")
    assert (person.username, person.roles) == (username, ["technician"])
    assert person.password_is_temporary
    assert person.check_password(password)
    assert "no-store" in page["Cache-Control"]
    client.post(PEOPLE, form)
    assert User.objects.count() == 2


def test_only_the_rows_that_were_filled_in_are_registered(client, product):
    send_kit(client, product, months="12", **row("press", **PRESS, **PAPER))
    press = Equipment.objects.get()
    assert (press.name, press.status, str(press.valid_until)) == ("Press", "valid", "2027-02-28")
    assert press.ranges == [{"quantity": "force", "low": "0", "high": "200", "error_percent": "1"}]
    assert (
        "needs: Thermometer, Light meter, Caliper, Height gauge, Fatigue rig."
        in client.get("/").text
    )

    # The same form again, from a page that was opened before.
    again = send_kit(client, product, **row("press", name="Press", **PRESS | {"force-low": "0"}))
    assert list(again.context["form"].errors) == ["press-name"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"force-high": "2oo"}, "force-high"),
        ({"force-error_percent": ""}, "force-error_percent"),
        ({"serial_number": ""}, "serial_number"),
        (PAPER, "valid_until"),
        (PAPER | {"valid_until": "01.03.2025"}, "valid_until"),
    ],
)
def test_a_mistake_is_shown_at_its_field_and_nothing_is_registered(client, product, changes, field):
    caliper = row("caliper", model="C-320", serial_number="8", **{"length-high": "320"})
    page = send_kit(client, product, **caliper, **row("press", **PRESS | changes))
    assert list(page.context["form"].errors) == [f"press-{field}"]
    assert 'value="C-320"' in page.text
    assert not Equipment.objects.exists()


def test_a_rig_needs_all_the_ranges_of_one_way_of_control(client, product):
    load = {"static_load-high": "140", "static_load-error_percent": "1", "frequency-high": "17"}
    rig = row("rig", model="R", serial_number="9", positions="2", **load)
    assert set(send_kit(client, product, **rig).context["form"].errors) == {
        f"rig-{cell}"
        for cell in ("load_amplitude-high", "load_amplitude-error_percent", "counter-high")
    }


@pytest.mark.parametrize(
    "design",
    [LOCOMOTIVE, gost34769.BEAM, tbt2211.COACH, stb1274.LORRY],
    ids=lambda one: one.standard,
)
def test_every_programme_has_a_kit_with_a_rig_only_if_it_runs_one(design):
    standard = standards()[design.standard]
    drawing = standard.drawing.read(design.drawing).as_json()
    for programme in standard.programmes:
        kit = kit_for(programme, drawing)
        has_rig = any(piece.kind == "rig" for piece in kit)
        assert has_rig == any(step.rig for step in programme.steps), programme.key
        assert [piece.name for piece in kit if piece.name.endswith((" with", " on"))] == []
