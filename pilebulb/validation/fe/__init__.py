"""Finite elements: posing a case as a problem, and the embedded solver.

A case takes this path:

    meshing, symmetry        which mesh it gets
    build, tractions, caps   its materials, supports, loads and constraints, as a `problem`
    raft, contact, pressures the same for a raft, which carries the `raft_loads`
    heads, pins, rigid       the piles' heads, and their six movements
    elements                 the stiffness matrix
    embedded                 the solve: direct, or by `multigrid` with the factors in linear/
    assembly                 from displacements to forces and, by `stress_recovery`, a `solution`
    bending                  from nodal forces to each pile's head forces, shear and moment
    moments                  from a slab's stress to its moments
    slip/                    the same problem with piles that slip, in load steps
"""
