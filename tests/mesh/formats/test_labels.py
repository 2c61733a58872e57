import re

from export_cases import block
from hypothesis import given
from hypothesis import strategies as st

from pilebulb.mesh.formats.labels import group_labels, safe_names


@given(st.lists(st.text(max_size=30) | st.text("aA_2 ", max_size=4), max_size=20))
def test_any_names_give_plain_distinct_labels_that_stay_put(names):
    labels = safe_names(names, limit=12)
    assert all(re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,11}", label) for label in labels)
    assert len({label.lower() for label in labels}) == len(names)
    assert safe_names(labels, limit=12) == labels


def test_a_plain_name_is_never_taken_by_another():
    assert safe_names(["a b", "a b", "a_b_2", "a_b"]) == ["a_b_3", "a_b_4", "a_b_2", "a_b"]


def test_accents_and_digits():
    assert safe_names(["Argile à silex", "3 sand"]) == ["Argile_a_silex", "group_3_sand"]


def test_regions_boundaries_and_the_files_own_names_stay_apart():
    regions, boundaries = group_labels(block(names=("MaterialIDs", "eall", "Surface")))
    assert [*regions, boundaries[0]] == ["MaterialIDs_2", "eall_2", "Surface", "surface_2"]
