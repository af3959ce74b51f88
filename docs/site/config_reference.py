"""The directive `config-keys`: a schema's keys, with what each may be and what config.yaml gives it."""

import json
from pathlib import Path

import yaml
from sphinx.util.docutils import SphinxDirective

ROOT = Path(__file__).parents[2]
KINDS = {
    "array": "a list",
    "boolean": "true or false",
    "integer": "a whole number",
    "null": "null",
    "number": "a number",
    "object": "a mapping",
    "string": "text",
}
BOUNDS = {
    "minimum": "at least",
    "exclusiveMinimum": "above",
    "maximum": "at most",
    "exclusiveMaximum": "below",
}


def keys(schema, shipped, prefix, definitions):
    """Each described key at any depth, as its dotted name, its schema and its value in config.yaml."""
    for name, own in schema.get("properties", {}).items():
        while "$ref" in own:
            own = dict(own)
            own = definitions[own.pop("$ref").rpartition("/")[2]] | own
        if "description" in own:
            yield prefix + name, own, shipped.get(name, ...)
            inner = shipped.get(name)
            yield from keys(own, inner if isinstance(inner, dict) else {}, f"{prefix}{name}.", definitions)
            for part, label in (("additionalProperties", ".NAME."), ("items", "[].")):
                if isinstance(own.get(part), dict):
                    yield from keys(own[part], {}, prefix + name + label, definitions)


def allowed(schema):
    """What a value may be, in words."""
    if "enum" in schema:
        return "one of " + ", ".join(f"`{choice}`" for choice in schema["enum"])
    kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    bounds = [f"{words} {schema[key]:,}" for key, words in BOUNDS.items() if key in schema]
    text = ", ".join([" or ".join(KINDS[kind] for kind in kinds), *bounds])
    return f"{text}, each item {allowed(schema['items'])}" if "enum" in schema.get("items", {}) else text


class ConfigKeys(SphinxDirective):
    required_arguments = 1

    def run(self):
        name = self.arguments[0]
        paths = ROOT / "workflow" / "schemas" / f"{name}.schema.yaml", ROOT / "config.yaml"
        schema, config = (yaml.safe_load(path.read_text("utf-8")) for path in paths)
        for path in paths:
            self.env.note_dependency(path)
        shipped, prefix = (config, "") if name == "config" else (config[name], f"{name}.")
        entries = []
        for key, own, value in keys(schema, shipped, prefix, schema.get("$defs", {})):
            is_short = value is not ... and "properties" not in own and len(json.dumps(value)) < 120
            default = f" By default it is `{json.dumps(value)}`." if is_short else ""
            entries.append(f"`{key}`\n   {own['description']} It is {allowed(own)}.{default}\n")
        return self.parse_text_to_nodes("\n".join(entries))


def setup(app):
    app.add_directive("config-keys", ConfigKeys)
    return {"parallel_read_safe": True}
