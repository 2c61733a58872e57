"""Tetrahedral meshes of piles, groups and piled rafts in layered ground."""

from pilebulb.mesh.solid.build import estimate_nodes, solid_mesh

__all__ = ["estimate_nodes", "solid_mesh"]
