"""A JSON Schema of the case file, from which editors complete and check its keys."""

from typing import Any

from pilebulb.model.case import Case


def case_schema() -> dict[str, Any]:
    schema = _for_toml(Case.model_json_schema())
    parts = schema["$defs"]
    parts["TableSource"] = {"anyOf": [{"type": "string"}, parts["TableSource"]]}
    soil = parts["Layer"]["properties"]["soil"]  # a description such as "silty clay" will do too
    soil["examples"] = soil.pop("enum")
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _for_toml(node: Any) -> Any:
    """TOML has no null: an optional key is simply left out."""
    if isinstance(node, list):
        return [_for_toml(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {k: _for_toml(v) for k, v in node.items() if v is not None}
    if isinstance(node.get("title"), str):
        del node["title"]
    if isinstance(node.get("default"), dict):
        del node["default"]
    choices = [choice for choice in node.get("anyOf", ()) if choice != {"type": "null"}]
    if len(choices) == 1:
        del node["anyOf"]
        return choices[0] | node
    return node | {"anyOf": choices} if choices else node
