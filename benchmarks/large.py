"""Large inspections, the live verdict and the demo on SQLite, beside release 1."""

from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.laboratory import report, seconds_for
from benchmarks.releases import TODAY, compare, duration, heading, measure, release_1, run

SPRINGS, MOST_SPRINGS = 100, 1000
STEPS = {
    "sheet": "Sheet saved to all results",
    "campaign": "The campaign's page",
    "home": "The technician's home",
    "issue": "Submitted to issued",
}


def inspection(old: Path) -> None:
    then, now = (measure(one, "benchmarks.inspection", SPRINGS) for one in (old, TODAY))
    heading(f"A TB/T 2211 inspection of {SPRINGS} springs")
    for step, title in STEPS.items():
        compare(title, then[str(SPRINGS)][step], now[str(SPRINGS)][step])
    compare("A tarring reading to its live verdict", then["live"], now["live"])


def growth(old: Path) -> None:
    figures = measure(TODAY, "benchmarks.inspection", SPRINGS, MOST_SPRINGS)
    report("Today's code, by the number of springs", str(SPRINGS), str(MOST_SPRINGS), "times")
    for step, title in STEPS.items():
        few, many = (figures[str(springs)][step] for springs in (SPRINGS, MOST_SPRINGS))
        report(title, duration(few), duration(many), f"{many / few:.1f}")


def demo(old: Path) -> None:
    seconds = _making_demo(old), _making_demo(TODAY)
    heading("The sample laboratory")
    compare("Making the demo", *seconds)


def _making_demo(checkout: Path) -> float:
    with TemporaryDirectory() as data:
        run(checkout, "manage.py", "migrate", RESSORA_DATA=data)
        return seconds_for(lambda: run(checkout, "manage.py", "make_demo", RESSORA_DATA=data))


PARTS = {part.__name__: part for part in (inspection, growth, demo)}

if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    chosen = parser.parse_args().only
    with release_1() as checkout:
        for name in chosen:
            PARTS[name](checkout)
