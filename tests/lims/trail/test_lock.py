"""Waiting too long for the writer's lock, which a second connection really holds."""

import json

import pytest

from tests.lims.backup.conftest import new_site  # noqa: F401
from tests.lims.backup.sites import EITHER_DATABASE

WHILE_LOCKED = """
import json
from datetime import date
from threading import Event, Thread
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.test import Client
from demo.laboratory import found_laboratory
from lims.trail.writing import sole_writer
from specimens.customers.models import Customer

call_command("migrate", verbosity=0)
client = Client(SERVER_NAME="localhost")
client.force_login(found_laboratory(date.today()).people["manager"])
client.get("/")
settings.WRITER_TIMEOUT_S = 0.05
if connection.vendor == "sqlite":
    connection.cursor().execute("PRAGMA busy_timeout = 50")
taken, done = Event(), Event()

def hold():
    with sole_writer():
        taken.set()
        done.wait(60)

holder = Thread(target=hold)
holder.start()
taken.wait(60)
typed = {"name": "Typed works", "csrfmiddlewaretoken": "a" * 64}
form = client.post("/customers/new/", typed)
api = client.post("/api/v1/customers/", {"name": "Sent works"}, "application/json")
done.set()
holder.join()
client.post("/customers/new/", typed)
names = [customer.name for customer in Customer.objects.all()]
print(json.dumps([form.text, api.status_code, api["Retry-After"], api.json(), names]))
"""


@pytest.mark.parametrize("database", EITHER_DATABASE)
def test_a_change_that_waits_too_long_is_refused_and_can_be_sent_again(new_site, database):  # noqa: F811
    page, status, retry_after, body, names = json.loads(new_site(database).shell(WHILE_LOCKED))

    assert "The server is busy with other work" in page
    assert 'value="Typed works"' in page
    assert (status, retry_after) == (503, "5")
    assert body["errors"][0]["message"].startswith("The server is busy")
    assert names == ["Typed works"]
