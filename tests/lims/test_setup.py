import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from lims.models import Laboratory, User
from lims.services.laboratory import set_up, setup_token

pytestmark = pytest.mark.django_db

DETAILS = {
    "name": "Spring laboratory",
    "address": "Works yard",
    "accreditation": "No. 17",
    "time_zone": "Asia/Yekaterinburg",
    "language": "ru",
}
ACCOUNT = {"username": "admin", "full_name": "Administrator", "password": "coil and leaf"}
FORM = DETAILS | ACCOUNT | {"repeated": "coil and leaf"}


@pytest.fixture
def link():
    return reverse("lims:setup", args=[setup_token()])


def test_before_set_up_pages_point_to_the_link_without_giving_it_away(client):
    page = client.get("/")
    assert "not set up yet" in page.text
    assert setup_token() not in page.text


def test_the_link_depends_on_the_installations_secret(client, link, settings):
    settings.SECRET_KEY = "that of another installation"
    assert client.post(link, FORM).status_code == 404
    assert not User.objects.exists()


def test_set_up_makes_the_laboratory_and_signs_its_administrator_in(client, link, picture):
    assert client.get(link).status_code == 200
    assert client.post(link, FORM | {"logo": picture()}).url == "/"
    assert Laboratory.objects.values(*DETAILS).get() == DETAILS
    assert Laboratory.objects.get().logo.content_type == "image/png"
    administrator = User.objects.get()
    assert administrator.roles == ["administrator"]
    assert administrator.check_password("coil and leaf")
    assert client.get(reverse("lims:accounts")).status_code == 200


def test_the_link_works_once(client, link):
    client.post(link, FORM)
    assert client.get(link).status_code == 404
    assert client.post(link, FORM | {"username": "second"}).status_code == 404
    with pytest.raises(PermissionDenied):
        set_up(**DETAILS, **ACCOUNT | {"username": "second"})
    assert User.objects.count() == Laboratory.objects.count() == 1


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"repeated": "coil and lead"}, "repeated"),
        ({"password": "password", "repeated": "password"}, "password"),
        ({"username": "two words"}, "username"),
        ({"time_zone": "Nowhere/Else"}, "time_zone"),
        ({"logo": SimpleUploadedFile("logo.png", b"<svg/>", "image/png")}, "logo"),
    ],
)
def test_a_mistake_is_shown_at_its_field_and_nothing_is_made(client, link, changes, field):
    page = client.post(link, FORM | changes)
    assert list(page.context["form"].errors) == [field]
    assert 'value="Spring laboratory"' in page.text
    assert not User.objects.exists()


def test_changing_the_details_keeps_the_logo(client, link, picture):
    client.post(link, FORM | {"logo": picture()})
    client.post(reverse("lims:laboratory"), DETAILS | {"address": "New yard", "idle_minutes": 30})
    laboratory = Laboratory.objects.get()
    assert (laboratory.address, laboratory.logo.name) == ("New yard", "photo.png")
