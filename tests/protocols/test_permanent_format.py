"""Signed PDFs embed their snapshot for good, so its types may only grow.

`permanent_format.json` lists each released field with its type, and whether it may be left out.
"""

import json
from pathlib import Path

from pydantic import BaseModel

from protocols import snapshot

RELEASED = json.loads(Path(__file__).with_name("permanent_format.json").read_text("utf-8"))


def fields_of(model):
    """Return every field under its path in the JSON, such as `contents.steps.result.verdict`."""
    schema, found = model.model_json_schema(), {}

    def spellings(node, path, seen):
        if name := node.get("$ref", "").rpartition("/")[2]:
            return (
                {"object"}
                if name in seen
                else spellings(schema["$defs"][name], path, {*seen, name})
            )
        if "anyOf" in node:
            return {one for part in node["anyOf"] for one in spellings(part, path, seen)}
        for key, part in node.get("properties", {}).items():
            kinds = spellings(part, own := f"{path}.{key}".lstrip("."), seen)
            found[own] = sorted(kinds | (set() if key in node.get("required", ()) else {"absent"}))
        inner = [*node.get("prefixItems", ()), node.get("items"), node.get("additionalProperties")]
        parts = {x for part in inner if isinstance(part, dict) for x in spellings(part, path, seen)}
        kind = node.get("format") or node.get("type", "any")
        return {f"={one}" for one in node.get("enum", ())} or {
            kind,
            *(f"{kind} of {x}" for x in parts),
        }

    spellings(schema, "", set())
    return found


def breaks(fields):
    for path, kinds in RELEASED.items():
        if not set(kinds.split(", ")) <= set(fields.get(path, ())):
            yield f"{path} no longer takes all of: {kinds}"
    for path, kinds in fields.items():
        parent = path.rpartition(".")[0]
        if path not in RELEASED and (not parent or parent in RELEASED) and "absent" not in kinds:
            yield f"{path} is new and has no default"


def test_what_was_released_can_still_be_read():
    assert list(breaks(fields_of(snapshot.Snapshot))) == []


def test_a_removed_a_retyped_and_a_newly_required_field_are_noticed():
    fields = fields_of(snapshot.Snapshot)
    del fields["contents.deviations.text.template"]
    fields["contents.equipment.ranges.low"] = ["integer"]
    fields["contents.recordings.unit"] = ["string"]
    assert len(list(breaks(fields))) == 3


def test_every_embedded_type_of_another_module_is_marked_as_permanent():
    own = {
        name
        for name, x in vars(snapshot).items()
        if getattr(x, "__module__", "") == snapshot.__name__
    }
    schemas = snapshot.Snapshot.model_json_schema()["$defs"]
    embedded = {name for name, schema in schemas.items() if "properties" in schema}
    assert embedded - own == {kind.__name__ for kind in snapshot.PERMANENT_TYPES}
    assert all(issubclass(kind, BaseModel) for kind in snapshot.PERMANENT_TYPES)
