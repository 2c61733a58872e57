"""Large symmetric positive definite systems with three unknowns at each node.

    blocks        the matrix: how it is summed, and its products
    dissection    an order of the nodes that keeps a factor sparse
    cholesky      the exact factor, in that order
    incomplete    a factor that drops its small blocks

Vectors are (3·nodes,).
"""
