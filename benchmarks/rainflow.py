"""Rainflow counting, here and in pyLife, and the reading of a long file. Exits with 1 on a miss."""

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from timeit import repeat

import numpy as np

from calculations.recordings.counting import count_recording
from calculations.statistics.rainflow import Floats, count_cycles

SAMPLES = 10**7
MAX_MEMORY_MB = 250
# For ten times the samples. Quadratic time would give a hundred.
MAX_GROWTH = 20


def noise(samples: int) -> Floats:
    return 30 * np.random.default_rng(1).standard_normal(samples)


def ride(samples: int) -> Floats:
    """Noise through a filter, with a reversal at about every tenth sample."""
    return np.convolve(noise(samples), np.hanning(25) / 3, mode="same")


def oscillation(start: float, end: float, samples: int) -> Floats:
    """Every sample is a reversal. The amplitude shrinks while it is below zero, then grows."""
    return (1 + np.abs(np.linspace(start, end, samples))) * np.resize([1, -1], samples)


OSCILLATIONS = {
    "shrinking": partial(oscillation, -100, 0),
    "growing": partial(oscillation, 0, 100),
    "shrinking, then growing": partial(oscillation, -100, 100),
}


def theirs(signal: Floats) -> Floats:
    """The amplitudes of the full cycles."""
    # Imported here, to keep it out of the reader's memory.
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    recorder = FourPointDetector(recorder=LoopValueRecorder()).process(signal).recorder
    return np.abs(recorder.values_from - recorder.values_to) / 2


def seconds(work: Callable[[Floats], object], signal: Floats, runs: int) -> float:
    return min(repeat(partial(work, signal), number=1, repeat=runs))


def keeps_up(name: str, signal: Floats) -> bool:
    agrees = np.array_equal(np.sort(count_cycles(signal).full), np.sort(theirs(signal)))
    other, own = (SAMPLES / 1e6 / seconds(work, signal, 7) for work in (theirs, count_cycles))
    answers = "same" if agrees else "OTHER"
    print(f"{name:26}pyLife {other:.0f}, Ressora {own:.0f} million samples/s, {answers} cycles")
    return agrees and own >= other


def is_linear(name: str, make: Callable[[int], Floats]) -> bool:
    short, long = (seconds(count_cycles, make(size), 3) for size in (SAMPLES // 100, SAMPLES // 10))
    print(f"{name:26}10⁵ samples {short:.3f} s, 10⁶ samples {long:.3f} s")
    return long / short <= MAX_GROWTH


def write(path: Path, make: Callable[[int], Floats]) -> None:
    with path.open("w", encoding="cp1251", newline="\r\n") as file:
        file.write("Время, с;Напряжение, МПа\n")
        for number, block in enumerate(make(SAMPLES).reshape(-1, 1000)):
            rows = (f"{number}.{ms:03};{value:.5f}\n" for ms, value in enumerate(block.tolist()))
            file.write("".join(rows).replace(".", ","))


def read(path: Path) -> tuple[float, float]:
    """Seconds, and the whole process's peak memory in MB."""
    start = perf_counter()
    with path.open("rb") as stream:
        count_recording(
            stream, size_bytes=path.stat().st_size, column=None, report=lambda share: None
        )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return perf_counter() - start, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def fits_in_memory(name: str, make: Callable[[int], Floats]) -> bool:
    # A new process for each job, so that the peak is the reader's own.
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with TemporaryDirectory() as folder, pool:
        path = Path(folder, "record.csv")
        pool.submit(write, path, make).result()
        taken_s, peak_mb = pool.submit(read, path).result()
        size_mb = path.stat().st_size / 1e6
    print(f"{name:26}file of {size_mb:.0f} MB read in {taken_s:.1f} s, peak {peak_mb:.0f} MB")
    return peak_mb < MAX_MEMORY_MB


def main() -> int:
    # The files come first: on Linux, a process starts from its parent's peak.
    met = [fits_in_memory("noise", noise), fits_in_memory("shrinking", OSCILLATIONS["shrinking"])]
    met += [keeps_up(make.__name__, make(SAMPLES)) for make in (noise, ride)]
    met += [is_linear(name, make) for name, make in OSCILLATIONS.items()]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
