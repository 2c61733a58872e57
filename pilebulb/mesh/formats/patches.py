"""Boundaries that overlap, cut into patches that do not."""

from dataclasses import dataclass

import numpy as np

from pilebulb.mesh.data import Mesh
from pilebulb.mesh.formats.labels import group_labels
from pilebulb.model.arrays import Ints


@dataclass(frozen=True, eq=False)
class Patch:
    """The facets that belong to just these boundaries."""

    labels: tuple[str, ...]
    facets: Ints


def boundary_patches(mesh: Mesh) -> list[Patch]:
    """Every facet once, turned as the first boundary that holds it has it."""
    if not mesh.boundaries:
        return []
    facets = np.vstack(list(mesh.boundaries.values()))
    ends = np.cumsum([len(block) for block in mesh.boundaries.values()])
    _, first, keys = np.unique(np.sort(facets), axis=0, return_index=True, return_inverse=True)
    patch_of = np.zeros(len(facets), dtype=int)  # kept at a facet's first row; 0 at its repeats
    labels: list[tuple[str, ...]] = [()]
    for label, rows in zip(group_labels(mesh)[1], np.split(first[keys], ends[:-1]), strict=True):
        earlier, parts = np.unique(patch_of[rows], return_inverse=True)
        patch_of[rows] = len(labels) + parts
        labels += [(*labels[patch], label) for patch in earlier]
    return [Patch(labels[p], facets[patch_of == p]) for p in np.unique(patch_of) if p]


def patches_by_label(patches: list[Patch]) -> dict[str, list[int]]:
    """The indices of the patches that make up each boundary."""
    members: dict[str, list[int]] = {}
    for index, patch in enumerate(patches):
        for label in patch.labels:
            members.setdefault(label, []).append(index)
    return members
