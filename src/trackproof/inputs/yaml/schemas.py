"""JSON Schemas for the input files, so that an editor can complete and check them."""

from typing import Any

from pydantic import BaseModel

from trackproof.inputs.yaml.reader import LIKE

_DIALECT = "http://json-schema.org/draft-07/schema#"
_LIKE = {
    "type": "string",
    "description": "Another file, by its path from this one. State here only what differs from it.",
}
# An editor takes 0123 for a number and `true` for a flag, where trackproof keeps the text.
_ALSO = {"string": ["number", "boolean"]}


def json_schema(model: type[BaseModel], **sections: type[BaseModel]) -> dict[str, Any]:
    """A file's schema. `sections` gives the models of parts that are read separately."""
    schema = model.model_json_schema(ref_template="#/definitions/{model}")
    definitions = schema.pop("$defs", {})
    for key, section in sections.items():
        part = section.model_json_schema(ref_template=f"#/definitions/{key}.{{model}}")
        definitions |= {f"{key}.{name}": each for name, each in part.pop("$defs", {}).items()}
        schema["properties"][key] = part | {"description": schema["properties"][key]["description"]}
    required = schema.get("required", [])
    schema = {"$schema": _DIALECT, **_as_typed(schema), "title": model.__name__}
    schema["properties"][LIKE] = _LIKE
    if required:
        schema |= {"if": {"required": [LIKE]}, "else": {"required": required}}
    return schema | {"definitions": {name: _as_typed(each) for name, each in definitions.items()}}


def _as_typed(schema: dict[str, Any]) -> dict[str, Any]:
    """Under `like`, any key may be left out or be null, so a section demands none."""
    loose = {key: value for key, value in schema.items() if key not in ("title", "required")}
    for key in ("items", "additionalProperties"):
        if isinstance(loose.get(key), dict):
            loose[key] = _as_typed(loose[key])
    if "anyOf" in loose:
        loose["anyOf"] = [_as_typed(each) for each in loose["anyOf"]]
    if "properties" in loose:
        loose["properties"] = {key: _as_typed(each) for key, each in loose["properties"].items()}
    if "const" in loose:
        loose["enum"] = [loose.pop("const")]
    if "enum" in loose:
        loose["enum"] = [*loose["enum"], None]
    if (kind := loose.get("type")) not in (None, "null"):
        loose["type"] = [kind, *_ALSO.get(kind, []), "null"]
    if kind == "array" and "items" in loose:  # one value may stand for a list of one
        return {"anyOf": [loose, loose["items"]]} | _notes(loose)
    if kind == "boolean":
        return {"anyOf": [loose, {"enum": ["yes", "no"]}]} | _notes(loose)
    return loose


def _notes(schema: dict[str, Any]) -> dict[str, Any]:
    return {key: schema.pop(key) for key in ("description", "default") if key in schema}
