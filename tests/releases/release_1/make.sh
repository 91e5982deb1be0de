#!/usr/bin/env bash
# Store a small, made-up laboratory with the checkout of release 1 that $1 names.
set -euo pipefail
ressora=$(realpath "$1")/.venv/bin/ressora
export FIXTURE=$(realpath "$(dirname "$0")") RESSORA_DATA=$(mktemp -d) DATABASE_URL= REDIS_URL=
trap 'rm -r "$RESSORA_DATA"' EXIT
cd "$RESSORA_DATA"

"$ressora" migrate --verbosity 0
"$ressora" shell --no-imports -c '
import os
from datetime import timedelta
from pathlib import Path

import time_machine
from django.utils import timezone

from demo import gost32208, gost34769, stb1274, tbt2211
from demo.laboratory import TIME_ZONE, found_laboratory

timezone.activate(TIME_ZONE)
clock = time_machine.travel("2026-03-02T06:00:00+00:00").start()
lab = found_laboratory(timezone.localdate(), is_demo=False)

trial = gost32208.Trial(lab, gost32208.LOCOMOTIVE, "1", language="en")
trial.measure(temperature_c="12.5")
trial.book(timezone.localtime().replace(hour=10, minute=0, second=0, microsecond=0))
clock.shift(timedelta(days=6))
trial.start()
trial.reach("end", 500_000)
trial.submit("The heating was being repaired")
Path(os.environ["FIXTURE"], "protocol.pdf").write_bytes(trial.sign().file.read())

leaves = stb1274.Inspection(lab, "2", size=10)
leaves.look_at_all()
leaves.inspect()
coils = tbt2211.Inspection(lab, tbt2211.COACH, "3", size=10)
coils.inspect()
coils.test_the_rest()
gost34769.Acceptance(lab, "4", 2).finish()
'
rm -f "$FIXTURE/backup.zip"
"$ressora" backup "$FIXTURE/backup.zip"
tar --create --xz --owner 0 --group 0 --numeric-owner --file "$FIXTURE/data.tar.xz" .
