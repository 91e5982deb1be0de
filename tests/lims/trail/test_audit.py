import json

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from campaigns.models import Measurement
from lims.models import TrailEntry
from lims.services.files import attach
from lims.services.people import change_account


def sql(statement, *parameters):
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        assert cursor.rowcount > 0


@pytest.fixture
def fault(capsys):
    def verify():
        with pytest.raises(SystemExit) as stop:
            call_command("audit", "verify")
        assert stop.value.code == 1
        return capsys.readouterr().out

    return verify


@pytest.fixture
def reading(trial):
    trial.conditions(temperature_c="12.0")
    return Measurement.objects.get()


@pytest.fixture
def file(lab, technician, picture, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    return attach(technician, lab.equipment["press"], files=[picture()])[0].file


def test_honest_work_agrees_with_the_trail(measured, file, capsys):
    measured.sizes(0, reason="Misread", free_height_mm="400.50")
    call_command("audit", "verify")
    last = TrailEntry.objects.latest("number")
    assert f"agree: {TrailEntry.objects.count()} entries, {last.hash}" in capsys.readouterr().out


def test_there_is_nothing_to_verify_before_set_up(db):
    with pytest.raises(CommandError, match="No laboratory"):
        call_command("audit", "verify")


def test_an_edited_reading_is_found(reading, fault):
    warmer = json.dumps(reading.readings | {"temperature_c": "22.0"})
    sql("UPDATE campaigns_measurement SET readings = %s", warmer)
    assert f"{reading.reference} was changed outside the trail: readings" in fault()


def test_an_edited_result_is_found(reading, fault):
    sql("UPDATE calculations_calculation SET output = %s", '{"verdict": "pass"}')
    assert "was changed outside the trail: output" in fault()


def test_a_deleted_reading_is_found(reading, fault):
    sql("DELETE FROM campaigns_measurement")
    found = fault()
    # Rows that refer to it must not outlive the test.
    connection.set_rollback(True)
    assert f"{reading.reference} was deleted" in found


def test_an_added_reading_is_found(reading, fault):
    forged = Measurement.objects.get()
    forged.pk, forged.step = None, "sizes"
    Measurement.objects.bulk_create([forged])
    assert f"{forged.reference} was added without a trail entry" in fault()


def test_an_edit_is_still_found_after_the_same_field_is_changed_properly(lab, technician, fault):
    roles = json.dumps(["technician", "manager"])
    sql("UPDATE lims_user SET roles = %s WHERE id = %s", roles, technician.pk)
    change_account(lab.people["admin"], technician, roles=["technician"])
    assert technician.reference in fault()


@pytest.mark.parametrize(
    "assignment",
    [
        "reason = 'Agreed'",
        "actor_id = NULL",
        "at = '2026-01-01 00:00:00'",
        "changes = '{}'",
        "subject = 'lims.user:0'",
        "hash = 'f'",
    ],
)
def test_an_edited_entry_is_found(lab, fault, assignment):
    sql(f"UPDATE lims_trailentry SET {assignment} WHERE number = 5")
    assert fault().startswith("Trail entry 5 (")


def test_an_entry_with_a_fresh_hash_breaks_the_next_link(lab, fault):
    before, entry = TrailEntry.objects.filter(number__in=[4, 5]).order_by("number")
    entry.reason = "Agreed"
    fresh = entry.hash_after(before.hash)
    sql("UPDATE lims_trailentry SET reason = 'Agreed', hash = %s WHERE number = 5", fresh)
    assert fault().startswith("Trail entry 6 (")


def test_a_deleted_entry_is_found(lab, fault):
    sql("DELETE FROM lims_trailentry WHERE number = 5")
    assert fault() == "Trail entry 5 is missing.\n"


def test_a_deleted_last_entry_is_found_by_its_record(lab, technician, fault):
    change_account(lab.people["admin"], technician, roles=["manager"])
    sql("DELETE FROM lims_trailentry WHERE number = %s", TrailEntry.objects.count())
    assert f"{technician.reference} was changed outside the trail: roles" in fault()


def test_an_added_entry_is_found(lab, fault):
    number = TrailEntry.objects.count() + 1
    columns = "at, actor_id, record, subject, created, changes, reason, hash"
    copy = f"SELECT %s, {columns} FROM lims_trailentry WHERE number = 5"
    sql(f"INSERT INTO lims_trailentry (number, {columns}) {copy}", number)
    assert fault().startswith(f"Trail entry {number} (")


def test_a_file_edited_or_deleted_on_disk_is_found(file, fault, tmp_path):
    (tmp_path / file.path).write_bytes(b"another photo")
    assert "(photo.png) was altered" in fault()
    (tmp_path / file.path).unlink()
    assert "(photo.png) is missing" in fault()


def test_a_file_edited_together_with_its_hash_is_found(file, fault, tmp_path):
    (tmp_path / file.path).write_bytes(b"")
    of_nothing = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"
    sql("UPDATE lims_storedfile SET sha256 = %s", of_nothing)
    assert f"{file.reference} was changed outside the trail: sha256" in fault()


def test_an_added_file_is_found(file, fault):
    columns = "content_type, size_bytes, sha256, path, is_withdrawn"
    copy = f"SELECT 'other.png', {columns} FROM lims_storedfile"
    sql(f"INSERT INTO lims_storedfile (name, {columns}) {copy}")
    assert "was added without a trail entry" in fault()
