import stat
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from lims.storage import data_folder

# Past the cache, as a newly started process would ask.
secret = data_folder.secret.__wrapped__


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("RESSORA_DATA", str(tmp_path / "data"))
    return tmp_path / "data"


def test_a_secret_is_made_once_and_only_its_owner_may_read_it(folder):
    data_folder.create()
    made = secret("key")
    assert len(made) >= 50
    assert secret("key") == made == (folder / "secrets/key").read_text()
    paths = folder, folder / "secrets", folder / "secrets/key"
    assert [stat.S_IMODE(path.stat().st_mode) for path in paths] == [0o700, 0o700, 0o600]


def test_no_two_names_or_folders_share_a_secret(folder, monkeypatch):
    made = {secret("key"), secret("other")}
    monkeypatch.setenv("RESSORA_DATA", str(folder / "elsewhere"))
    assert len(made | {secret("key")}) == 3


def test_a_secret_from_the_environment_wins_and_is_not_written_down(folder, monkeypatch):
    monkeypatch.setenv("RESSORA_KEY", "given")
    assert secret("key") == "given"
    assert not folder.exists()


def test_simultaneous_first_starts_agree_on_one_secret(folder):
    together = Barrier(4)

    def start(_):
        together.wait(timeout=30)
        return secret("key")

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(start, range(4)))) == 1
    assert [file.name for file in (folder / "secrets").iterdir()] == ["key"]


def test_the_demo_has_a_folder_of_its_own(monkeypatch):
    monkeypatch.delenv("RESSORA_DATA")
    real = data_folder.path()
    monkeypatch.setenv("RESSORA_DEMO", "1")
    assert data_folder.path() != real
