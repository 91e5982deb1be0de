"""Install the system packages that a purpose lacks, or print the command that would.

It runs before the virtual environment exists, so it uses the standard library alone.
"""

import os
import shutil
import subprocess
import sys
from ctypes.util import find_library
from importlib.util import find_spec
from pathlib import Path

BROWSERS = (
    *("chromium", "chromium-browser", "google-chrome"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)
MANAGERS = ("apt-get", "dnf", "brew")


def find_chromium():
    candidates = (os.environ.get("CHROMIUM", ""), *BROWSERS)
    return next(filter(None, map(shutil.which, candidates)), None)


def find_postgresql():
    """The folder of the server's programs, which Debian and Homebrew keep off the PATH."""
    on_path = filter(None, [shutil.which("initdb")])
    patterns = ("usr/lib/postgresql/*/bin/initdb", "opt/homebrew/opt/postgresql*/bin/initdb")
    aside = [found for pattern in patterns for found in sorted(Path("/").glob(pattern))]
    return next((Path(initdb).resolve().parent for initdb in (*on_path, *aside[::-1])), None)


def has_pango():
    homebrew = Path("/opt/homebrew/lib/libpangoft2-1.0.dylib")
    return homebrew.exists() or (find_library("pangoft2-1.0") and find_library("harfbuzz-subset"))


def has_fonts():
    if sys.platform == "darwin":
        return True
    families = shutil.which("fc-list") and subprocess.check_output(["fc-list", ":", "family"])
    return families and b"Liberation Serif" in families and b"DejaVu Serif" in families


def has_chinese_font():
    if sys.platform == "darwin":
        return True
    return shutil.which("fc-list") and subprocess.check_output(["fc-list", ":lang=zh-cn", "family"])


# For each purpose: how to tell that a thing is there, and its packages for each of MANAGERS.
NEEDS = {
    "build": [(lambda: find_spec("ensurepip"), "python3-venv", "python3-pip", "python")],
    "run": [
        (has_pango, "libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0", "pango", "pango"),
        (
            has_fonts,
            "fontconfig fonts-liberation fonts-dejavu-core",
            "fontconfig liberation-fonts dejavu-serif-fonts dejavu-sans-fonts",
            "",
        ),
        (has_chinese_font, "fonts-wqy-microhei", "google-noto-sans-cjk-fonts", ""),
    ],
    "browse": [(find_chromium, "chromium", "chromium", "google-chrome")],
    "test": [
        (lambda: shutil.which("pdfsig"), "poppler-utils", "poppler-utils", "poppler"),
        (lambda: shutil.which("openssl"), "openssl", "openssl", "openssl"),
    ],
    "services": [
        (find_postgresql, "postgresql", "postgresql-server", "postgresql@17"),
        (lambda: shutil.which("redis-server"), "redis-server", "redis", "redis"),
    ],
    "translate": [(lambda: shutil.which("xgettext"), "gettext", "gettext", "gettext")],
}


def may_install():
    if os.geteuid() == 0:
        return True
    sudo = shutil.which("sudo")
    return sudo and subprocess.run([sudo, "-n", "true"], capture_output=True).returncode == 0


def main(purpose):
    if sys.version_info < (3, 11):  # noqa: UP036
        return "Ressora needs Python 3.11 or later. Name one: make PYTHON=python3.11"
    manager = next(filter(shutil.which, MANAGERS), MANAGERS[0])
    column = MANAGERS.index(manager)
    missing = " ".join(names[column] for is_there, *names in NEEDS[purpose] if not is_there())
    if not missing:
        return None
    sudo = "" if os.geteuid() == 0 else "sudo "
    command = {
        "apt-get": f"{sudo}apt-get update -q && {sudo}apt-get install -qy --no-install-recommends",
        "dnf": f"{sudo}dnf install -y",
        "brew": "brew install",
    }[manager] + f" {missing}"
    if shutil.which(manager) and (manager == "brew" or may_install()):
        print(f"Installing system packages: {missing}", flush=True)
        environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        if subprocess.run(command, shell=True, env=environment).returncode == 0:
            return None
    return f"Some system packages are missing. Install them with:\n\n    {command}\n"


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
