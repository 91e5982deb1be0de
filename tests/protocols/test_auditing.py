from campaigns.models import Measurement
from lims.hashing import digest
from lims.models import TrailEntry
from lims.models.trail import GENESIS_HASH
from protocols.models import Protocol
from tests.protocols.documents import command


def rewrite(record, **changes):
    """Change the entry that created a record, and every hash after it to match."""
    previous = GENESIS_HASH
    entries = list(TrailEntry.objects.order_by("number"))
    for entry in entries:
        if entry.created and entry.record == record.reference:
            entry.changes |= {name: [None, value] for name, value in changes.items()}
        entry.hash = previous = entry.hash_after(previous)
    TrailEntry.objects.bulk_update(entries, ["changes", "hash"])


def test_the_whole_way_to_an_amendment_leaves_a_sound_trail(amended):
    status, output = command("audit", "verify")

    assert status == 0, output


def test_a_chain_rewritten_consistently_is_caught_by_the_protocol(issued):
    measurement = Measurement.objects.get(step="conditions")
    measurement.readings["temperature_c"] = "25"
    measurement.save()
    assert "changed outside the trail" in command("audit", "verify")[1]

    rewrite(measurement, readings=measurement.readings)

    status, output = command("audit", "verify")
    assert status == 1
    assert "not the trail that protocol 2026-0001 was signed with" in output


def test_the_registers_copy_of_the_data_must_be_what_was_signed(issued):
    protocol = issued.protocol
    protocol.data["contents"]["subject"]["heat"] = "П-99"
    Protocol.objects.update(data=protocol.data)

    rewrite(protocol, data=digest(protocol.data))

    status, output = command("audit", "verify")
    assert status == 1
    assert "not what was signed" in output


def test_a_copy_kept_elsewhere_is_checked_too(issued, tmp_path):
    copy = tmp_path / "copy.pdf"
    copy.write_bytes(issued.protocol.file.read())
    assert command("audit", "verify", "--protocol", copy)[0] == 0

    copy.write_bytes(copy.read_bytes() + b"\n")

    assert command("audit", "verify", "--protocol", copy)[0] == 1
