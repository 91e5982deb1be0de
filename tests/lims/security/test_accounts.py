import re

import pytest
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from demo.laboratory import PASSWORD
from lims.models import User
from lims.services.people import change_account

A_PAGE = reverse("equipment:index")
OWN_PASSWORD = reverse("lims:password")
SIGN_IN = reverse("lims:sign_in")
TRAINEE = {"username": "trainee", "full_name": "Trainee", "roles": ["technician"]}


def twice(password):
    return {"password": password, "repeated": password}


def sign_in(username, password):
    client = Client()
    response = client.post(SIGN_IN, {"username": username, "password": password})
    return client if response.status_code == 302 else None


def edit(client, user, **changes):
    form = {"username": user.username, "full_name": user.full_name, "roles": user.roles}
    return client.post(user.get_absolute_url(), form | {"is_active": True} | changes)


def test_one_person_may_hold_several_roles(client_of, technician):
    edit(client_of("admin"), technician, roles=["technician", "administrator"])
    client = client_of("technician")
    for view in ("equipment:new_rig", "lims:new_account"):
        assert client.get(reverse(view)).status_code == 200


@pytest.mark.parametrize(("field", "value"), [("username", "manager"), ("roles", ["owner"])])
def test_an_account_needs_a_free_name_and_a_known_role(client_of, field, value):
    form = TRAINEE | twice("coil and leaf") | {field: value}
    page = client_of("admin").post(reverse("lims:new_account"), form)
    assert list(page.context["form"].errors) == [field]


def test_a_new_accounts_password_must_be_replaced_before_any_work(client_of):
    admin, address = client_of("admin"), reverse("lims:new_account")
    offered = re.search(r'name="password" value="([^"]+)"', admin.get(address).text)[1]
    admin.post(address, TRAINEE | {"password": offered})
    trainee = sign_in("trainee", offered)
    assert trainee.get(A_PAGE).url == OWN_PASSWORD

    same = trainee.post(OWN_PASSWORD, twice(offered))
    assert list(same.context["form"].errors) == ["password"]

    trainee.post(OWN_PASSWORD, twice("known to one"))
    assert trainee.get(A_PAGE).status_code == 200
    assert sign_in("trainee", offered) is None


def test_a_temporary_password_does_not_open_the_api_either(client_of, technician):
    client_of("admin").post(
        reverse("lims:reset_password", args=[technician.pk]), twice("given by hand")
    )
    response = sign_in("technician", "given by hand").get("/api/v1/protocols/")
    assert response.status_code in (302, 401, 403)


def test_changing_a_password_needs_the_current_one(client_of):
    page = client_of("technician").post(OWN_PASSWORD, {"current": "guess"} | twice("known to one"))
    assert list(page.context["form"].errors) == ["current"]
    assert sign_in("technician", PASSWORD)


def test_a_reset_signs_the_owner_out_and_gives_a_temporary_password(client_of, technician):
    earlier = client_of("technician")
    reset = reverse("lims:reset_password", args=[technician.pk])
    client_of("admin").post(reset, twice("given by hand"))
    assert earlier.get(A_PAGE).url.startswith(SIGN_IN)
    assert sign_in("technician", PASSWORD) is None
    assert sign_in("technician", "given by hand").get(A_PAGE).url == OWN_PASSWORD


def test_the_console_lets_a_forgetful_administrator_back_in(lab, capsys):
    call_command("changepassword", "admin")
    assert sign_in("admin", capsys.readouterr().out.strip()).get(A_PAGE).url == OWN_PASSWORD


def test_a_deactivated_account_is_shut_out_at_once_but_kept(client_of, technician):
    at_work, admin = client_of("technician"), client_of("admin")
    edit(admin, technician, is_active=False)
    assert at_work.get(A_PAGE).url.startswith(SIGN_IN)
    assert sign_in("technician", PASSWORD) is None
    listed = admin.get(reverse("lims:accounts"), {"is_active": "False"}).context["table"]
    assert list(listed.data) == [technician]

    edit(admin, technician)
    assert sign_in("technician", PASSWORD)


@pytest.mark.parametrize("step_down", [{"is_active": False}, {"roles": ["auditor"]}])
def test_the_last_active_administrator_cannot_step_down(lab, client_of, manager, step_down):
    admin, client = lab.people["admin"], client_of("admin")
    change_account(admin, manager, roles=["administrator"], is_active=False)
    assert "must keep one active administrator" in edit(client, admin, **step_down).text
    assert User.objects.get(pk=admin.pk).holds("administrator")

    change_account(admin, manager, is_active=True)
    edit(client, admin, **step_down)
    assert not User.objects.get(pk=admin.pk).holds("administrator")


def test_an_expired_sign_in_reloads_the_page_instead_of_filling_a_corner_of_it(lab, client):
    response = client.get(reverse("lims:trail"), headers={"HX-Request": "true"})
    assert (response["HX-Refresh"], response.content) == ("true", b"")
