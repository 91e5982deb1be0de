import sys
from collections import Counter

import numpy as np
import pytest
import rainflow as reference
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.accuracy import ride_signals
from calculations.core.inputs import RefusedError
from calculations.presentation.as_text import describe
from calculations.standards.gost34769.service_life.rainflow import METHOD
from calculations.statistics import rainflow
from calculations.statistics.rainflow import Rainflow, count_cycles

ASTM_EXAMPLE = [-2, 1, -3, 5, -1, 3, -4, 4, -2]

# Few levels make plateaus and ties. Eighths keep the other package's subtractions exact.
signals = st.sampled_from([2, 5, 10**6]).flatmap(
    lambda levels: st.lists(st.integers(-levels, levels).map(lambda n: n / 8), min_size=12)
)


def tally(cycles):
    found = Counter(cycles.full.tolist())
    for amplitude in cycles.half.tolist():
        found[amplitude] += 0.5
    return dict(found)


def expected(signal):
    return {span / 2: count for span, count in reference.count_cycles(signal) if span}


def in_chunks(chunks):
    counter = Rainflow()
    for chunk in chunks:
        counter.feed(chunk)
    return counter.cycles()


def test_the_astm_example():
    assert tally(count_cycles(ASTM_EXAMPLE)) == {1.5: 0.5, 2: 1.5, 3: 0.5, 4: 1, 4.5: 0.5}


@given(signals)
def test_it_agrees_with_the_rainflow_package(signal):
    cycles = count_cycles(signal)
    assert tally(cycles) == expected(signal)
    assert cycles.max_amplitude == (max(signal) - min(signal)) / 2


@given(signals, st.lists(st.integers(0, 30)))
def test_chunks_change_nothing(signal, cuts):
    whole, parted = count_cycles(signal), in_chunks(np.split(np.array(signal), sorted(cuts)))
    assert sorted(parted.full) == sorted(whole.full)
    assert list(parted.half) == list(whole.half)


@pytest.mark.parametrize("levels", [1, 4, 1000])
def test_a_record_of_several_blocks_is_counted_and_left_as_it_was(levels):
    signal = np.random.default_rng(1).integers(-levels, levels + 1, 70_000).astype(float)
    original = signal.tolist()
    assert tally(count_cycles(signal)) == expected(original)
    assert signal.tolist() == original


@pytest.mark.parametrize("signal", [[], [3], [3, 3, 3]])
def test_a_flat_record_has_no_cycles(signal):
    cycles = count_cycles(signal)
    assert (cycles.count, cycles.max_amplitude, cycles.equivalent_amplitude(4)) == (0, 0, 0)
    assert cycles.classes(24, 4) == []


def operations(chunks):
    """The module's lines that run, plus the length of each array that its functions are given."""
    total = 0

    def trace(frame, event, argument):
        nonlocal total
        if frame.f_code.co_filename != rainflow.__file__:
            return None
        arguments = frame.f_locals.values() if event == "call" else ()
        total += 1 + sum(len(value) for value in arguments if isinstance(value, np.ndarray))
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        in_chunks(chunks)
    finally:
        sys.settrace(previous)
    return total


@pytest.mark.parametrize("chunk_samples", [50, 4000])
@pytest.mark.parametrize("envelope", [(9, 1), (1, 9), (9, 1, 9), (1, 9, 1), (5, 5)], ids=str)
def test_the_work_is_linear_on_slow_oscillations(envelope, chunk_samples):
    def work(samples):
        places = np.linspace(0, len(envelope) - 1, samples)
        signal = np.interp(places, range(len(envelope)), envelope) * np.resize([1, -1], samples)
        return operations(np.split(signal, range(chunk_samples, samples, chunk_samples)))

    assert work(4000) < 4.2 * work(1000)


@pytest.mark.parametrize("kind", ["noise", "smooth", "changing track", "rail joints"])
def test_classes_keep_the_damage_at_any_usual_slope(kind):
    cycles = count_cycles(ride_signals()[kind])
    amplitudes, counts = np.array(cycles.classes(24, 4)).T
    assert len(counts) <= 24
    assert counts.sum() == cycles.count
    for slope in range(3, 11):
        exact = np.sum(cycles.full**slope) + np.sum(cycles.half**slope) / 2
        tolerance = {3: 0.025, 4: 1e-12}.get(slope, 0.011)
        assert counts @ amplitudes**slope == pytest.approx(exact, rel=tolerance)


def test_the_method_gives_the_equivalent_amplitude():
    assert METHOD.run({"slope_m": 4, "signal": ASTM_EXAMPLE}).numbers == pytest.approx(
        {"cycles": 4, "max_amplitude": 4.5, "equivalent_amplitude": 3.3896615}
    )


def test_the_method_takes_typed_numbers_and_any_floats_digits():
    result = METHOD.run({"slope_m": 4, "signal": [np.sin(np.pi).item(), "2,5"]})
    assert result.numbers["max_amplitude"] == pytest.approx(1.25)


@pytest.mark.parametrize("sample", [None, "x", True, [1], float("nan"), float("inf"), 1e99])
def test_the_method_refuses_a_sample_at_its_place(sample):
    with pytest.raises(RefusedError) as refusal:
        METHOD.run({"slope_m": 4, "signal": [0, sample, 1]})
    assert [problem.field for problem in refusal.value.problems] == ["signal.1"]


def test_help_names_a_list_of_numbers():
    assert any("signal" in line and "(list of numbers)" in line for line in describe(METHOD))
