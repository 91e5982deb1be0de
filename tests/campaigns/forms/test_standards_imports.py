"""Files for what only some standards have: a loop, an axial curve, a sheet, a drawing's grid."""

import pytest

from calculations.core.declarations import fields_of
from calculations.standards.tbt2211.inspected_spring import InspectedSpring
from demo.stb1274 import LORRY, LifeTrial
from demo.tbt2211 import WAGON
from tests.campaigns.coil_springs import PAIRED, Delivery, centre, drawn_as  # noqa: F401
from tests.campaigns.forms.importing import Dialog, Shown, export
from tests.campaigns.leaf_springs import progress_of, works  # noqa: F401
from tests.campaigns.pages import is_accepted, url
from tests.campaigns.stages import remembered

# 1.72 kN for each 10 mm, with friction on either side, to a peak just past a step of 3 kN.
LOOP = export((0, 0), (24.01, 134), (22, 133.9), (0, 3))
# 430 N for each millimetre.
AXIAL = export((0, 0), (47.73, 111))


@pytest.fixture
def client(client_of):
    return client_of("technician")


@pytest.fixture
def leaf(request, works):  # noqa: F811
    def play():
        trial = LifeTrial(works, "2", "periodic", "en", count=2, agreement="Letter 6")
        held = dict.fromkeys(("scragged", "clamped_alike", "air_cooled", "free_to_tilt"), True)
        trial.record("mounting", None, {"characterised": "2-01", "torque_dan_m": 25, **held})
        return trial

    return remembered(request, works, play)


@pytest.fixture
def coils(request, centre):  # noqa: F811
    return remembered(request, centre, lambda: Delivery(centre, "1", design=PAIRED))


@pytest.fixture
def sheet(coils, client):
    return opened(client, coils, "springs")


def opened(client, play, key):
    needs = play.campaign.get_programme().step(key.partition("-")[0]).needs
    instruments = {need.key: play.laboratory.equipment[need.key].pk for need in needs}
    return Dialog(client, url("campaigns:measure", play.campaign, key), instruments)


def result_of(play, step, specimen=None):
    play.laboratory.settle()
    return progress_of(play).task(step, specimen).result


def test_a_curve_gives_a_leaf_springs_loop_that_passes_the_characteristic(leaf, client):
    dialog = opened(client, leaf, "free")

    loads = [row["load_dan"] for row in dialog.upload(LOOP).rows]

    assert loads[6:11] == ["2100", "2400", "2401", "2400", "2100"]
    assert is_accepted(dialog.save(dialog.grid()))
    result = result_of(leaf, "free")
    assert result.verdict == "pass"
    # The mean of 2401 / 13.4 and 2200 / 13.09.
    assert float(result.numbers["stiffness_dan_per_cm"]) == pytest.approx(173.6, abs=0.05)


def test_a_loop_that_is_read_again_keeps_its_steps(leaf, client):
    dialog = opened(client, leaf, "free")
    first = dialog.upload(LOOP).rows

    assert Dialog(client, dialog.page, dialog.grid()).upload(LOOP).rows == first


def test_a_curve_gives_the_axial_curve_in_newtons(centre, client):  # noqa: F811
    design = drawn_as(WAGON, sample_springs=2, stiffness_method="curve")
    delivery = Delivery(centre, "2", design=design)
    spring = delivery.specimens[0]
    dialog = opened(client, delivery, f"curve-{spring.pk}")

    assert "Free height of this spring" in dialog.upload(AXIAL).text
    shown = dialog.choose({"free_height_mm": "400"})

    assert {"load_n": "43000", "height_mm": "300"} in shown.rows
    assert 'data-free-height="400"' in shown.html
    assert is_accepted(dialog.save(dialog.grid(), free_height_mm="400"))
    assert result_of(delivery, "curve", spring).verdict == "pass"


def test_a_curve_gives_the_heights_of_the_spring_that_is_named(sheet, coils):
    serial = coils.specimens[1].serial
    assert sheet.upload(AXIAL).rows is None
    assert sheet.choose({"serial": serial, "free_height_mm": "-400"}).rows is None

    assert sheet.choose({"free_height_mm": "400,5"}).rows == [
        {
            "serial": serial,
            "height_mm": "320.5",
            "height_at_lower_load_mm": "340.5",
            "height_at_upper_load_mm": "300.5",
        }
    ]


def test_a_sheet_says_so_when_the_press_stopped_just_short_of_a_load(sheet, coils):
    sheet.upload(export((0, 0), (42.57, 99)))

    shown = sheet.choose({"serial": coils.specimens[0].serial, "free_height_mm": "400"})

    assert "The curve does not reach these loads: 43 kN" in shown.text
    assert "height_at_upper_load_mm" not in shown.rows[0]


@pytest.mark.parametrize("is_across", [False, True])
def test_a_sheet_takes_a_table_by_specimens_and_keeps_its_file(sheet, coils, is_across):
    first, second = coils.specimens
    label = fields_of(InspectedSpring)["looks_sound"].label
    rows = [
        ("Serial", "Reference height, cm", label),
        (second.serial, "32.05", "no"),
        (first.serial, "31.9", "yes"),
    ]

    shown = sheet.upload(list(zip(*rows, strict=True)) if is_across else rows)

    assert shown.rows == [
        {"serial": second.serial, "height_mm": "320.5", "looks_sound": "False"},
        {"serial": first.serial, "height_mm": "319", "looks_sound": "True"},
    ]
    assert is_accepted(sheet.save({f"{first.pk}.height_mm": "319"}))
    measurement = progress_of(coils).task("springs", first).measurement
    assert measurement.sources.get().file.name == "readings.csv"


def test_an_unknown_or_repeated_serial_stops_a_sheet(sheet, coils):
    known = coils.specimens[0].serial

    shown = sheet.upload(
        [("Serial", "Reference height"), (known, 320), ("9-99", 321), (known, 322)]
    )

    assert "Row 3: “9-99” is not in this sheet" in shown.text
    assert f"Row 4: “{known}”" in shown.text
    assert shown.rows is None


def test_a_drawings_grid_takes_a_table_and_offers_no_curve(client):
    dialog = Dialog(client, url("specimens:new_product", LORRY.standard))

    shown = dialog.upload([("Length, m", "Width", "Thickness"), ("1.5", 75, 10), ("1.38", 75, 9)])

    assert shown.rows[1] == {"length_mm": "1380", "width_mm": "75", "thickness_mm": "9"}
    assert "holds" not in Shown(dialog.post(**{"choice.holds": "curve"})).controls
