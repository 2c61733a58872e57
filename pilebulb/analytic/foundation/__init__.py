"""Real piles, groups and rafts bonded to layered ground, by boundary elements.

From a case to its settlement, read in this order. docs/theory.md derives each step.

    elements         a pile's surface as distributions of traction
    shapes           those in each direction, whose forces are the unknowns
    ground_response  the ground's flexibility under them
    beam, bell       the concrete's
    pile             one pile's equations, harmonic by harmonic
    joint            how a head is joined to its cap, and whether the piles need to bend
    force_tables     a force's field against distance, between the depths that all piles share
    interaction      the displacement that each pile causes at the others, through those
    far_field        the same for distant piles, on `grids`, by `convolution`
    contact          the same for a raft's underside; grid_contact for a plain rectangle
    pile_type        the matrices of each size of pile
    system           all of these as one flexibility operator
    iteration        the conjugate gradients that solve it
    coarse_ground    what keeps their number from growing with the piles
    caps             equilibrium under a cap that is rigid or has no stiffness
    raft/            equilibrium under a plate; start at raft/coupled
    solve            the choice between those, and the movements and loads that they give
    bending          deflection, shear and moment down each pile
    stiffness        a cap's 6 × 6 matrix
    slip/            the same foundation with limits on its tractions; start at slip/equations
    field, concrete  stress and displacement in the ground and in the piles
"""
