"""A section's schema describes its keys, whoever defines the class."""

import pilebulb


def test_a_caller_s_subclass_has_a_schema_with_or_without_its_source():
    class Tagged(pilebulb.Pile):
        tag: str = ""
        """A mark on the drawing."""

    keys = Tagged.model_json_schema()["properties"]
    assert keys["tag"]["description"] == "A mark on the drawing."
    typed_in = type("TypedIn", (pilebulb.Pile,), {"__module__": "builtins"})
    assert typed_in.model_json_schema()["properties"].keys() == keys.keys() - {"tag"}
