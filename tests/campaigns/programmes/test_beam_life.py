"""The expected lives are annex А's formulas, for a gondola built for 90 km/h."""

from math import pi, sqrt

import pytest

from campaigns.models import Campaign
from tests.campaigns.accepted_beams import *  # noqa: F403
from tests.campaigns.pages import form_at, is_accepted, refusal, send, url
from tests.protocols.documents import verify, words_of

pytestmark = pytest.mark.slow

TIME_SHARES = {6.25: 0.15, 13.75: 0.30, 16.25: 0.35, 18.75: 0.13, 21.25: 0.05, 23.75: 0.02}
TRACKS = ("straight", "large_radius", "small_radius")
CELLS = [{"track": track, "speed_band": band} for track in TRACKS for band in range(1, 7)]
BOUNCE_HZ = 1.7 / (2 * pi) * sqrt(9.81 / 0.052)


def years(mean_fourth_power, hz, limit=41.775, factor=2):
    cycles_a_year = 365e3 * 210 / 17 * hz * 0.9 * (1 - 0.2)
    return pytest.approx((limit / factor) ** 4 * 1e7 / (cycles_a_year * mean_fourth_power))


def by_formula(static):
    def dynamic(speed):
        return 0.1 * speed / 15 if speed <= 15 else 0.1 + 3.6e-4 * (speed - 15) * 5 / 6 / 0.052

    return sum(share * (static * dynamic(speed)) ** 4 for speed, share in TIME_SHARES.items())


def life(test):
    return test.progress.task("life").figures["life_years"]


def choose(test, loading, quantity="stress_mpa", **more):
    test.record("premises", None, {"loading": loading, "quantity": quantity, **more})
    return test.progress.task("life").entry_url


def test_the_design_life_takes_no_beams(design, client_of):
    address = f"{url('campaigns:new', design.batch)}?programme=design_life"
    assert is_accepted(send(client_of("technician"), address))
    assert not Campaign.objects.latest("pk").members.exists()


def test_the_design_life_by_formula_ends_in_a_report_that_releases_nothing(design, client_of):
    assert is_accepted(send(client_of("technician"), choose(design, "formula"), static_level="80"))
    design.laboratory.settle()
    assert life(design) == years(by_formula(80), BOUNCE_HZ)
    design.issue()
    content = design.protocol.file.read()
    assert "The assigned service life is confirmed" in words_of(content)
    assert verify(content)[0] == 0
    address = url("campaigns:decide", design.batch)
    assert "No issued protocol" in refusal(send(client_of("manager"), address, status="accepted"))


def test_deviations_are_asked_for_each_track_and_band(design, client_of):
    client, address = client_of("technician"), choose(design, "deviations")
    assert "spectrum.amplitude" not in form_at(client, address)
    assert is_accepted(send(client, address, {"deviations.deviation": [4] * 18}, frequency_hz=3))
    design.laboratory.settle()
    assert design.verdict == "incomplete"
    assert is_accepted(send(client, address, static_level=80))
    design.laboratory.settle()
    assert design.verdict == "pass"
    # A = 2² · Γ(3)
    assert life(design) == years(8 * 4**4, 3)


def test_a_spectrum_of_forces_needs_the_stress_for_each_kn(design, client_of):
    client, address = client_of("technician"), design.progress.task("premises").entry_url
    assert not is_accepted(send(client, address, loading="spectrum", quantity="force_kn"))
    choose(design, "spectrum", "force_kn", mpa_per_kn="0.1")
    levels = [{"amplitude": 50, "probability": "0.9"}, {"amplitude": 200, "probability": "0.1"}]
    design.record("life", None, {"spectrum": [cell | one for cell in CELLS for one in levels]})
    assert life(design) == years(0.9 * 50**4 + 0.1 * 200**4, BOUNCE_HZ, limit=417.75)
    assert (design.verdict, design.suspends) == ("fail", False)


def test_the_actual_life_in_stresses_converts_the_measured_limit(nine_broken):
    choose(nine_broken, "formula", mpa_per_kn="0.2")
    nine_broken.record("life", None, {"static_level": 110})
    assert life(nine_broken) == years(by_formula(110), BOUNCE_HZ, limit=50, factor=1.6)
