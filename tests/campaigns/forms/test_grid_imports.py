import json
from hashlib import sha256

import pytest

from lims.models import Attachment, PendingFile, RememberedChoices, Role, StoredFile
from tests.campaigns.actions import STEPS, client_for, hire, march, step_url, table, task_of
from tests.campaigns.forms.importing import Dialog, Shown, export
from tests.campaigns.pages import is_accepted, refusal, text_of, url
from tests.campaigns.stages import remembered
from tests.lims.tables.writers import text, xlsx
from tests.protocols.documents import words_of

TYPED = [("Load, kN", "Height, mm"), *STEPS]
# 1.25 mm for each kilonewton, on a spring of 400 mm.
LINE = (0, 0), (82, 102.5)
BARE = export(*LINE, header=("Zeit", "Kraft", "Weg"), scale=1000)
UNITS = {"load.unit": "N", "deflection.unit": "mm"}


@pytest.fixture
def sized(request, lab, trial):
    def play():
        trial.conditions()
        trial.sizes(0)
        return trial

    return remembered(request, lab, play)


@pytest.fixture
def client(sized, client_of):
    return client_of("technician")


@pytest.fixture
def page(sized):
    return step_url("measure", sized, "tarring")


@pytest.fixture
def dialog(lab, client, page):
    gauge, press = (lab.equipment[key].pk for key in ("height_gauge", "press"))
    return Dialog(client, page, {"height_gauge": gauge}, press=str(press))


def heights(shown):
    return {row["load_kn"]: float(row["height_mm"]) for row in shown.rows}


def test_a_typed_table_is_converted_and_says_what_it_assumed_and_left_out(dialog):
    rows = [["Spring 1-01"], ["Height", "Who", "Load, N"], [382.5, "AB", 13000], [365, "", 26000]]

    shown = dialog.upload(xlsx(Log=rows), "log.xlsx")

    assert heights(shown) == {"13": 382.5, "26": 365}
    assert "Lines left out: 1 (Spring 1-01)" in shown.text
    assert "Columns left out: Who" in shown.text
    assert "“Height”" in shown.text


def test_a_bad_cell_is_named_and_nothing_can_be_taken_until_it_is_left_out(dialog):
    shown = dialog.upload([*TYPED[:3], ("39", "34?,0")])

    assert "Row 4, column 2 (Height, mm), “34?,0”" in shown.text
    assert shown.rows is None
    assert list(heights(dialog.choose({"last_row": "3"}))) == ["13", "26"]


def test_an_answer_holds_through_later_changes_and_for_the_next_file_like_it(dialog):
    rows = [("Load, kN", "First", "Second"), (13, 382, 38.1), (26, 365, 36.4)]

    assert "Which column holds “Height”?" in dialog.upload(rows).text
    assert heights(dialog.choose({"columns.height_mm": "2"}))["13"] == 382
    dialog.choose({"columns.height_mm": "3"})
    assert heights(dialog.choose({"units.height_mm": "cm"}))["13"] == 381
    assert heights(dialog.upload([*rows, (39, 348, 34.7)]))["39"] == 347
    assert dialog.upload([("Load, kN", "Second", "First"), *rows[1:]]).rows is None


def test_a_question_shows_the_file_and_the_answer_is_plotted(dialog):
    shown = dialog.upload([("Load, kN", "First", "Second"), (13, 382, 38.1), (26, 365, 36.4)])

    assert "38.1" in shown.text
    assert shown.html.count('<polyline points="0.0,0.0 100.0,30.0"') == 2
    assert "<img" in dialog.choose({"columns.height_mm": "2"}).html


def test_a_file_is_held_against_the_loads_and_the_height_that_the_form_expects(dialog):
    assert "Check the column" not in dialog.upload(TYPED).text

    shown = dialog.upload([("Load, tf", "Height, mm"), (13, 38.2), (80, 29.5)])

    assert "is 784.532 kN, but the form expects about 80 kN" in shown.text
    assert "is 38.2 mm, but the free height is 400" in shown.text
    assert "is 820 kN, but the form" in dialog.upload(export((0, 0), (820, 102.5))).text


def test_a_file_that_holds_no_table_offers_nothing(dialog):
    for content in (b"", b"\x89PNG\r\n\x1a\n\0\0\0", b"PK\x03\x04broken"):
        assert dialog.upload(content).rows is None


def test_a_curve_is_read_at_the_loads_in_the_grid_and_then_passes(dialog, sized):
    shown = dialog.upload(export(*LINE))

    assert heights(shown)["45.5"] == 343.125
    assert list(heights(shown)) == list(filter(None, dialog.target["loads"]))
    assert "<img" in shown.html
    assert is_accepted(dialog.save(dialog.grid()))
    sized.laboratory.settle()
    assert task_of(sized, "tarring").result.verdict == "pass"


def test_the_zero_can_be_moved_again_and_again(dialog):
    dialog.upload(export((0, 3), (82, 105.5)))

    assert heights(dialog.choose({"zero_mm": "2,5"}))["40"] == 349.5
    assert heights(dialog.choose({"zero_mm": "3"}))["40"] == 350
    assert sorted(dialog.shown.controls) == sorted(set(dialog.shown.controls))
    assert dialog.choose({"zero_mm": "3 or so"}).rows is None


def test_loads_beyond_the_curve_are_named_and_not_made_up(dialog):
    shown = dialog.upload(export((0, 0), (64, 80)))

    assert "The curve does not reach these loads: 70; 80 kN" in shown.text
    assert list(heights(shown))[-1] == "60"


def test_a_curve_needs_loads_in_the_grid(client, page):
    assert "Type the loads" in Dialog(client, page, loads=[""]).upload(export(*LINE)).text


def test_one_of_several_curves_is_asked_for(dialog):
    assert dialog.upload(export(*LINE) + export((0, 0), (82, 82))).rows is None
    assert heights(dialog.choose({"curve": "1"}))["40"] == 360
    assert heights(dialog.choose({"curve": "0"}))["40"] == 350


def test_answers_are_remembered_for_that_press_only(dialog, client, page):
    assert "The file gives no units for “Kraft”" in dialog.upload(BARE).text
    dialog.choose(UNITS)

    again = Dialog(client, page, press=dialog.target["press"])
    assert "are used again" in again.upload(BARE).text
    assert heights(again.choose({"zero_mm": "1"}))["40"] == 351
    for other in ("", "99"):
        assert Dialog(client, page, press=other).upload(BARE).rows is None


def test_remembered_answers_also_serve_a_curve_that_was_first_taken_for_a_table(dialog):
    rows = [("Load", "Height", "Weg"), *((n * 10_000, 400, n * 12) for n in range(9))]
    dialog.upload(rows)
    assert dialog.choose({"holds": "curve"}).rows is None
    dialog.choose(UNITS)
    dialog.upload(rows)

    assert heights(dialog.choose({"holds": "curve"}))["40"] == 352


def test_a_unit_that_release_1_kept_for_the_press_yields_to_a_file_that_states_another(dialog):
    answers = {f"choice.{name}": unit for name, unit in UNITS.items()}
    RememberedChoices.objects.create(key=f"press:{dialog.target['press']}", answers=answers)

    assert heights(dialog.upload(BARE))["40"] == 350
    assert dialog.upload(export(*LINE)).rows is None
    assert heights(dialog.choose({"load.unit": "kN"}))["40"] == 350


def test_the_original_is_kept_only_on_saving_and_the_protocol_prints_its_hash(
    dialog, sized, client, clock
):
    content = text(TYPED).encode()
    dialog.upload(content, "press.csv")
    assert not StoredFile.objects.filter(name="press.csv").exists()

    assert is_accepted(dialog.save(dialog.grid()))

    measurement = task_of(sized, "tarring").measurement
    assert measurement.readings == table(STEPS)
    with measurement.sources.get().file.open() as original:
        assert original.read() == content
    assert "press.csv" in text_of(client.get(step_url("step", sized, "tarring")))
    sized.sizes(1)
    sized.tarring(1)
    sized.book(march(2))
    clock.move_to(march(9).timestamp())
    sized.start(settle=False)
    sized.reach("end", 500_000)
    draft = client.get(url("protocols:draft", sized.campaign)).getvalue()
    assert f"1-01 press.csv SHA-256 {sha256(content).hexdigest()}" in words_of(draft)


def test_readings_whose_file_has_gone_are_not_saved_without_it(dialog):
    dialog.upload(TYPED)
    PendingFile.objects.all().delete()

    assert "The file is no longer here" in refusal(dialog.save(dialog.grid()))
    assert not Attachment.objects.exists()


def test_another_users_pending_file_is_not_shown(dialog, lab):
    dialog.upload(TYPED, "mine.csv")
    dialog.client = client_for(hire(lab, "colleague", Role.TECHNICIAN))

    shown = Shown(dialog.post())

    assert shown.rows is None
    assert "mine.csv" not in shown.text


@pytest.mark.parametrize("content", [TYPED, BARE], ids=["table", "curve"])
def test_junk_among_the_choices_still_gives_a_preview(dialog, content):
    dialog.upload(content)
    names = dialog.choose(UNITS).controls[1:]
    odd = ["", "columns", "columns.", "columns.x", "units.x", "load", "load.x.y", "separator"]

    for junk in ("-1", "9" * 30, "none", "N\0", "²", "utf-32-be", "mm"):
        for chosen in (odd, names[::2], names[1::2]):
            assert dialog.post(**{f"choice.{name}": junk for name in chosen}).status_code == 200


def test_junk_in_the_target_is_refused_or_harmless(dialog):
    dialog.upload(export(*LINE))
    sheet = {"table": "", "method": "tbt2211.spring", "serials": ["1"], "fields": ["height_mm"]}

    for changes, status in (
        ({"table": "nothing"}, 400),
        ({"press": "five"}, 400),
        ({"free_height_mm": "1e-999999999"}, 200),
        ({"loads_n": {"height_mm": 1000}}, 400),
        ({"loads": ["x", "-1", "9" * 40, "0." + "0" * 400 + "1"]}, 200),
        (sheet | {"loads_n": {"height_mm": 1000}}, 200),
        (sheet | {"loads_n": {"height_mm": "1e999999999"}}, 400),
        (sheet | {"loads_n": {"other": 1000}}, 400),
        (sheet | {"fields": ["other"]}, 400),
        (sheet | {"method": "gost32208.tarring", "fields": ["steps"]}, 200),
    ):
        response = dialog.post(target=json.dumps(dialog.target | changes))
        assert response.status_code == status, changes
