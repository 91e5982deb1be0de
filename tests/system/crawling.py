"""Following links to one page of each kind, and looking each over."""

import re

from axe_playwright_python.sync_playwright import Axe

LINKS = "links => links.filter(a => a.origin == location.origin).map(a => a.pathname)"
# These are offered also to people who may not take them. The page then says who may.
WAYS_OUT = ("/cancel/", "/resume/", "/abandon/", "/correct/")
OVERFLOW_PX = "document.documentElement.scrollWidth - innerWidth"


def kind_of(path):
    return re.sub(r"(?<=^/v/)[^/]+|(?<=[/.:-])\d+", "N", path)


def walk(page, start, seen):
    """Open `start`, then each kind of page that is not in `seen`, and yield its path."""
    waiting = [start]
    while waiting:
        path = waiting.pop(0)
        answer = page.request.get(path)
        assert answer.ok or (answer.status == 403 and path.endswith(WAYS_OUT)), path
        if "text/html" in answer.headers["content-type"]:
            page.goto(path)
            yield path
            for link in page.locator("a[href]").evaluate_all(LINKS):
                if kind_of(link) not in seen and not link.startswith("/api/"):
                    seen.add(kind_of(link))
                    waiting.append(link)


def faults_of(page):
    violations = Axe().run(page).response["violations"]
    faults = [
        f"{violation['id']}: {violation['nodes'][0]['html']}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]
    return faults + ["wider than the screen"] * (page.evaluate(OVERFLOW_PX) > 0)
