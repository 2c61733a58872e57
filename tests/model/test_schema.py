import json
import tomllib
from pathlib import Path

import jsonschema
import pytest

import pilebulb
from pilebulb.model.schema import case_schema

PACKAGE = Path(pilebulb.__file__).parent
SHIPPED = json.loads((PACKAGE / "case.schema.json").read_text())
PILE = {"diameter_m": 1, "length_m": 10}


def keys(schema):
    return {name: sorted(part.get("properties", ())) for name, part in schema["$defs"].items()}


def test_the_shipped_schema_has_todays_keys():
    """If not: pilebulb schema > pilebulb/case.schema.json"""
    assert keys(SHIPPED) == keys(case_schema())
    assert SHIPPED["properties"].keys() == pilebulb.Case.model_fields.keys()


@pytest.mark.parametrize(
    "path", sorted(PACKAGE.glob("plugin/examples/*.toml")), ids=lambda p: p.stem
)
def test_every_example_passes(path):
    jsonschema.validate(tomllib.loads(path.read_text("utf-8")), SHIPPED)


def test_tables_and_soils_take_both_their_forms():
    site = {"cpt": "cpt.gef", "spt": {"file": "holes.ags", "hole": "BH1"}}
    jsonschema.validate({"pile": PILE, "site": site, "layer": [{"soil": "粉质黏土"}]}, SHIPPED)


@pytest.mark.parametrize(
    "wrong", [{"lenght_m": 3}, {"length_m": -1}, {"concrete": "C31"}, {"poisson": 0.6}]
)
def test_mistakes_are_marked(wrong):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"pile": PILE | wrong}, SHIPPED)
