"""Meshes of piles in the ground, made by gmsh and exported through meshio."""
