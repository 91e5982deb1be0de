"""The tutorial's package is built, installed, taken to signed documents, and removed again."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.protocols.documents import words_of
from tests.system.server import ROOT, Server

pytestmark = pytest.mark.slow

TESTED = """
from pathlib import Path
from demo.laboratory import span
from demo.play import Design, Play, receive
from lims.services.files import read_intact

lab.equip("instrument", {"protractor": ("Угломер", "У-1", [span("angle", 0, 90, error="0.1")], 99)})
pad = Design("pads", "P-1", "Pad", {"height_mm": 50})
play = Play(lab, receive(lab, pad, "1", registered=2, size=2, maker="Works"), "acceptance", "ru", 2)
for specimen in play.specimens:
    play.record("pad", specimen, {"recovered_mm": "47.5", "tilt_deg": "0.4"})
play.submit()
Path("protocol.pdf").write_bytes(read_intact(play.sign().file))
play.decide("accepted")
Path("label.pdf").write_bytes(read_intact(play.sign_release().file))
"""
READ = """
from django.test import Client
from equipment.models import Equipment
from lims.models import User

client = Client(headers={"host": "localhost"})
client.force_login(User.objects.get(username="manager"))
pages = ["/", "/campaigns/1/", "/trail/", "/protocols/1/", "/protocols/1/pdf/", "/equipment/"]
pages.append(Equipment.objects.last().get_absolute_url())
print({client.get(page).status_code for page in pages})
"""


def test_the_example_package_from_installation_to_removal(tmp_path):
    source = shutil.copytree(ROOT / "examples/rubber_pads", tmp_path / "source")
    options = ("--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--target")
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *options, tmp_path / "site", source], check=True
    )
    path = os.pathsep.join(filter(None, (str(tmp_path / "site"), os.environ.get("PYTHONPATH"))))
    installed, removed = Server(tmp_path, PYTHONPATH=path), Server(tmp_path)

    installed.found(TESTED)

    protocol = words_of((tmp_path / "protocol.pdf").read_bytes())
    assert "соответствует" in protocol
    assert all(words in protocol for words in ("Остаточная деформация", "ПРИМЕР 1", "±0,1"))
    assert "можно отгружать" in words_of((tmp_path / "label.pdf").read_bytes())
    assert installed.run("verify", "protocol.pdf").returncode == 0
    (tmp_path / "pad.json").write_text('{"height_mm": 50, "recovered_mm": 47.4, "tilt_deg": 0}')
    assert (
        json.loads(installed.run("calc", "pads.pad", "pad.json", "--json").stdout)["verdict"]
        == "fail"
    )

    assert removed.shell(READ) == "{200}"
    done = removed.run("verify", "protocol.pdf")
    assert (done.returncode, "the package ressora-example-pads" in done.stdout) == (1, True)
