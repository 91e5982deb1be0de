"""Look at a stored laboratory from inside `ressora shell`, and print the findings as JSON."""

import json

from django.conf import settings
from django.core.management import call_command
from django.test import Client

from calculations.models import Calculation
from campaigns.models import Campaign, Summary
from campaigns.services.decisions import decide
from campaigns.state.progress import Progress
from lims.models import User
from protocols.models import Protocol
from tests.protocols.documents import command

# The keys under which results and snapshots hold English sentences.
TRANSLATED = {"template", "label", "title", "x_label", "y_label"}


def sentences(stored):
    pairs = stored.items() if isinstance(stored, dict) else enumerate(stored)
    for key, part in pairs:
        if isinstance(part, dict | list):
            yield from sentences(part)
        elif key in TRANSLATED and part:
            yield part


def pages_that_fail(user, records):
    settings.ALLOWED_HOSTS = ["testserver"]
    client = Client()
    client.force_login(user)
    addresses = [record.get_absolute_url() for record in records] + ["/", "/campaigns/"]
    return [address for address in addresses if client.get(address).status_code != 200]


def report(pdf_path):
    call_command("migrate", verbosity=0, skip_checks=True)
    protocol, manager = Protocol.objects.get(), User.objects.get(username="manager")
    progress, batch = Progress(protocol.campaign), protocol.campaign.batch
    results = list(Calculation.objects.values_list("output", flat=True))
    found = {
        "audit": command("audit", "verify", "--protocol", pdf_path),
        "verify": command("verify", pdf_path),
        "pdf_sha256": protocol.file.sha256,
        "statuses": [protocol.status, protocol.campaign.status],
        "signers": list(protocol.signatures.values_list("role", flat=True)),
        "verdict": progress.verdict,
        "tasks": [[task.step.key, task.serial, task.is_done] for task in progress.tasks],
        "failing_pages": pages_that_fail(manager, [protocol, batch, *Campaign.objects.all()]),
        "summaries": [
            [one.verdict, Progress(one.campaign).verdict] for one in Summary.objects.all()
        ],
        "in_work": Campaign.objects.filter(status__in=Campaign.EDITABLE).count(),
        "sentences": sorted(set(sentences([results, protocol.data]))),
    }
    decide(manager, batch, status="accepted")
    batch.refresh_from_db()
    found |= {"decision": batch.status, "audit_after_decision": command("audit", "verify")}
    print(json.dumps(found))
