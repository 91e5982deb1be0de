from urllib.parse import urlencode

import pytest

from scripts.with_postgresql import free_port
from tests.site.invariants import assert_nothing_is_lost
from tests.site.people import Person
from tests.site.processes import SERVICES
from tests.system.server import wait_for

pytestmark = pytest.mark.services

OWN_SERVICES = [name for name, service in SERVICES.items() if "build" in service]


def test_the_services_work_together_pass_their_health_checks_and_stop_cleanly(site, seeded):
    site.start("redis", *OWN_SERVICES)
    site.wait_for_idle_workers(2)
    site.person("technician").save_reading(seeded.fresh[0])
    assert_nothing_is_lost(site)

    assert site.passes_health_check("web")
    assert site.passes_health_check("scheduler")
    assert {name: site.stop(name) for name in OWN_SERVICES} == dict.fromkeys(OWN_SERVICES, 0)
    assert [name for name in OWN_SERVICES if "Traceback" in site.log(name)] == []
    assert not site.passes_health_check("web")


def test_hosts_that_start_at_once_migrate_once_and_offer_the_same_link(empty_site):
    site, elsewhere = empty_site, ["--host", "127.0.0.1", "--port", str(free_port())]
    site.launch("other", SERVICES["web"]["command"] + elsewhere)
    site.start("web")
    wait_for(lambda: "/setup/" in site.log("other") or site.processes["other"].poll(), "the other")

    link = site.log("web").split()[-1]
    assert link in site.log("other")
    assert Person(site).get(link.removeprefix(site.url)).status_code == 200
    applied = site.database.rows("SELECT app, name FROM django_migrations")
    assert len(applied) == len(set(applied))


@pytest.mark.parametrize("arguments", [[], ["--processes", "2"]], ids=["waitress", "gunicorn"])
def test_django_hears_from_the_proxy_that_a_request_came_over_tls(site, arguments):
    site.options["env"]["RESSORA_URL"] = "https://lab.example"
    site.launch("web", ["ressora", "serve", "--port", str(site.port), *arguments])
    site.wait_until_ready("web")

    def status(scheme):
        headers = {"Host": "lab.example", "X-Forwarded-Proto": scheme}
        return Person(site).get("/sign-in/", headers=headers).status_code

    assert (status("https"), status("http")) == (200, 301)


def test_gunicorn_reads_a_body_that_is_sent_in_chunks(site):
    site.start("redis", "web")
    person = Person(site)
    typed = person.page("/sign-in/").fields | {"username": "auditor", "password": "demo"}
    body = urlencode(typed, doseq=True).encode()
    headers = {"Content-Type": "application/x-www-form-urlencoded"}

    response = person.request("POST", "/sign-in/", data=iter([body[:9], body[9:]]), headers=headers)

    assert response.request.headers["Transfer-Encoding"] == "chunked"
    assert response.is_redirect
