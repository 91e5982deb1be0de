"""A server's start, a saved reading's way to its result, and a busy site, beside release 1."""

from argparse import ArgumentParser

from benchmarks.laboratory import report
from benchmarks.releases import TODAY, compare, heading, measure, release_1

DURATIONS = {
    "start": "`serve` answers after",
    "embedded": "Save to stored result, embedded, p95",
    "redis": "Save to stored result, on Redis, p95",
    "post_in_run": "CPU of a rig's post during a run",
    "post_when_idle": "CPU of a rig's post without a run",
    "people": "A busy site: people, p95",
    "rigs": "A busy site: rigs, p95",
}
COUNTS = {
    "people_requests": "Requests of people",
    "rigs_requests": "Requests of rigs",
    "errors": "Errors",
    "lost": "Callers with an acknowledged reading lost",
    "idle_mb": "Memory of an idle `serve`, MB",
}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    for name, usual in (("--people", 50), ("--rigs", 100), ("--seconds", 60)):
        parser.add_argument(name, type=int, default=usual)
    load = parser.parse_args()
    with release_1() as old:
        then, now = (
            measure(checkout, "benchmarks.site", load.people, load.rigs, load.seconds)
            for checkout in (old, TODAY)
        )
    heading(f"{load.people} people and {load.rigs} rigs for {load.seconds} s")
    for name, title in DURATIONS.items():
        compare(title, then[name], now[name])
    for name, title in COUNTS.items():
        report(title, str(then[name]), str(now[name]))


if __name__ == "__main__":
    main()
