"""A seeded study: the wrong keys that a tarring lets through, and the honest ones it doubts."""

from random import Random

import pytest

from calculations.core.inputs import RefusedError
from calculations.standards.gost32208.tarring import METHOD, suggest_steps
from tests.calculations.slips import changed

# The free height, the static and the proof load, and the static deflection.
SPRINGS = ((400, 45.5, 80, 60), (290, 18.27, 32, 75.5), (249, 21, 36, 45), (560, 52, 78, 125))


def honest_tarring(random):
    """A press with a gain error and noise, a spring that seats and stiffens, a noisy gauge."""
    free, static, proof, deflection = random.choice(SPRINGS)
    known = {"static_load_kn": str(static), "proof_load_kn": str(proof)}
    suggested = [float(step["load_kn"]) for step in suggest_steps(known)["steps"]]
    even = [round(proof * step / 6, 1) for step in range(1, 7)]
    gain, seating_mm = random.uniform(0.99, 1.01), random.uniform(0, 1)
    stiffening = random.uniform(0, 0.04)

    def height(shown_kn):
        load = shown_kn * gain * random.gauss(1, 0.005)
        sag = deflection * load / static / (1 + stiffening * load / proof)
        return f"{free - seating_mm - sag + random.gauss(0, 0.15):.1f}"

    loads = random.choice([suggested, suggested, even])
    steps = [{"load_kn": f"{load:g}", "height_mm": height(load)} for load in loads]
    return known | {"free_height_mm": f"{free + random.gauss(0, 0.15):.1f}", "steps": steps}


def wrong_keys(tarring):
    """Yield the tarring with each digit that a technician types replaced by each other digit."""
    cells = [(("free_height_mm",), tarring["free_height_mm"])] + [
        (("steps", row, name), text)
        for row, step in enumerate(tarring["steps"])
        for name, text in step.items()
    ]
    for path, text in cells:
        for place, right in enumerate(text):
            for key in sorted(set("0123456789") - {right}) if right.isdigit() else ():
                yield changed(tarring, path, text[:place] + key + text[place + 1 :])


def outcome(tarring, honest_mm):
    """None if the slip does not matter. Otherwise, whether it passes in silence."""
    try:
        given = METHOD.input.read(tarring)
    except RefusedError:
        # Refused slips are left out, which makes the share of silent ones larger.
        return None
    result = METHOD.function(given)
    if abs(result.numbers.get("static_deflection_mm", honest_mm) / honest_mm - 1) <= 0.03:
        return None
    return result.verdict == "pass" and not given.doubts()


def silent_share(tarrings):
    random, outcomes = Random(32208), []
    for tarring in (honest_tarring(random) for _ in range(tarrings)):
        honest_mm = METHOD.run(tarring).numbers["static_deflection_mm"]
        outcomes += [outcome(slip, honest_mm) for slip in wrong_keys(tarring)]
    return outcomes.count(True), len(outcomes) - outcomes.count(None)


def doubted_count(tarrings):
    random = Random(8)
    return sum(bool(METHOD.run(honest_tarring(random)).doubts) for _ in range(tarrings))


@pytest.mark.slow
def test_under_three_per_cent_of_the_wrong_keys_that_matter_stay_silent():
    silent, slips = silent_share(40)
    assert slips > 1000
    assert silent / slips < 0.03


def test_under_two_per_cent_of_honest_tarrings_raise_a_doubt():
    assert doubted_count(1000) < 20
