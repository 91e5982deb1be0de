"""Counting what a walk through the pages costs a person, as the browser itself saw it."""

from typing import NamedTuple

# The tally is in the tab's storage, where a click that leaves the page cannot be lost.
WATCH = """(isNewPage) => {
  const note = (kind, what) => {
    const tally = JSON.parse(sessionStorage.tally ?? '{"pages": [], "clicks": [], "fields": []}');
    if (kind) tally[kind].push(what);
    sessionStorage.tally = JSON.stringify(tally);
  };
  const typedIn = new WeakSet();
  note(isNewPage && "pages", location.pathname + location.search);
  addEventListener("htmx:pushedIntoHistory", () => note("pages", location.pathname), true);
  addEventListener("click", ({ target }) => {
    // A label passes its click on to its control.
    if (target.closest("label") && !target.matches("input")) return;
    note("clicks", target.textContent.trim() || target.name);
  }, true);
  addEventListener("input", ({ target }) => {
    if (typedIn.has(target) || target.matches("[type=checkbox], [type=radio]")) return;
    typedIn.add(target);
    note("fields", target.name);
  }, true);
}"""


class Effort(NamedTuple):
    """The addresses loaded, the things clicked and the fields filled in, each in its order."""

    pages: list[str]
    clicks: list[str]
    fields: list[str]

    def is_within(self, *, pages, clicks, fields):
        return (
            len(self.pages) <= pages and len(self.clicks) <= clicks and len(self.fields) <= fields
        )

    def __str__(self):
        return "\n".join(f"{len(own)} {kind}: {own}" for kind, own in self._asdict().items())


def count_effort(page):
    """Count from now on, and return a function that gives the `Effort` so far.

    Each load is a page, also of the same address. A tick is a click, and so is a form sent with
    Enter. A field counts once on its page, whether typed or chosen from a list. Moving to a field
    is free, since Tab does it.
    """
    page.evaluate(WATCH, False)
    page.add_init_script(f"({WATCH})(true)")
    return lambda: Effort(**page.evaluate("JSON.parse(sessionStorage.tally)"))
