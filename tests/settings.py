import atexit
import os
import shutil
import tempfile

# The tests must not find, or touch, a real laboratory.
for name in [name for name in os.environ if name.startswith("RESSORA_") or name == "REDIS_URL"]:
    del os.environ[name]
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
os.environ["RESSORA_DATA"] = tempfile.mkdtemp(prefix="ressora-tests-")
atexit.register(shutil.rmtree, os.environ["RESSORA_DATA"], ignore_errors=True)

from lims.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
SITE_URL = "http://testserver"
# No worker runs beside these tests.
WAITS_FOR_JOBS = False
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):  # noqa: F405
    # A file, as in real use, so that threads can race for it.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_FOLDER / "test.sqlite3")}  # noqa: F405
# Tests move the clock by days with one client. Those of the idle sign-out put it back.
FULL_MIDDLEWARE = MIDDLEWARE  # noqa: F405
MIDDLEWARE = [name for name in FULL_MIDDLEWARE if not name.endswith("idle_sign_out")]
# Otherwise every new test client lists all the static files.
WHITENOISE_AUTOREFRESH = True
