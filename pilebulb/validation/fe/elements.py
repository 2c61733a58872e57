"""Linear elasticity on isoparametric cells, many cells at once.

This is the displacement method of Zienkiewicz, Taylor and Zhu (2005), The Finite Element Method:
Its Basis and Fundamentals, 6th edition. With u a cell's nodal displacements,

    strain ε = B u,    stress σ = D ε = λ tr(ε) I + 2G ε,    stiffness K = ∫ Bᵀ D B dV.

Strain and stress are ordered xx, yy, zz, xy, yz, xz, shear strain being the engineering one. In an
axisymmetric mesh they read radial, axial, hoop, shear. Unknowns go node by node.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pilebulb.analytic.fields.kernels.jit import compiled_in_order, slices
from pilebulb.mesh.cells import cofactors, gauss_rule
from pilebulb.mesh.data import Mesh
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.errors import ToolError
from pilebulb.model.message import msg
from pilebulb.validation.fe.linear.blocks import Symmetric, Terms, assembled

TRACE = np.array([1.0, 1.0, 1.0, 0.0, 0.0, 0.0])
TWICE_TENSOR = 1 + TRACE  # turns engineering strain into twice the strain tensor
CHUNK = 4096  # cells: their strains stay in the cache

_IN_PLANE = ((0, 0, 0), (1, 1, 1), (3, 0, 1))  # each strain's row, and its two axes
_COMPONENTS = {2: _IN_PLANE, 3: (*_IN_PLANE, (2, 2, 2), (4, 1, 2), (5, 0, 2))}
_MATRICES = 128  # cells whose matrices stay in the cache until they are added in
# Exact for quadratics, and so for BᵀDB of a straight cell (Hammer, Marlowe and Stroud, 1956).
_FOUR_POINTS = (5 - 5**0.5) / 20 + np.vstack([np.zeros(3), np.eye(3)]) / 5**0.5


def stiffness_rule(mesh: Mesh) -> tuple[Floats, Floats]:
    """Local points (q, dim) and weights (q,): nine in a triangle, four in a tetrahedron."""
    return gauss_rule(2) if mesh.axisymmetric else (_FOUR_POINTS, np.full(4, 1 / 24))


def cell_weights(mesh: Mesh, cells: slice | Ints = slice(None)) -> Floats:
    """The volume that each point of the rule stands for, (cells, q)."""
    return Mapped(mesh, cells).volumes


class Mapped:
    """Some cells at the points of the rule, where ∂N/∂x = ∂N/∂ξ · J⁻¹ and J = ∂x/∂ξ.

    Strain and forces are taken through the 3 × 3 gradient, so that B is never formed.
    """

    def __init__(self, mesh: Mesh, cells: slice | Ints = slice(None)) -> None:
        (local, weights), self._dim = stiffness_rule(mesh), mesh.simplex.dim
        self._values = mesh.simplex.values(local)
        self._slopes = np.ascontiguousarray(mesh.simplex.gradients(local).transpose(2, 1, 0))
        nodes = mesh.points[mesh.cells[cells]]
        jacobians = self._by_local(nodes)
        minors = cofactors(jacobians)
        determinants = (jacobians[0] * minors[0]).sum(axis=0)
        self.inverses = minors / determinants
        """(dim, dim, cells, q): [i, k] is ∂ξₖ/∂xᵢ."""
        self._radii = nodes[..., 0] @ self._values.T if mesh.axisymmetric else None
        ring = 1.0 if self._radii is None else 2 * np.pi * self._radii
        self.volumes: Floats = determinants * weights * ring
        """(cells, q): dV = w·det J, with w the rule's weight; times 2πr for a whole ring."""

    def _by_local(self, nodal: Floats) -> Floats:
        """(dim, dim, cells, q) from (cells, nodes, dim): [i, k] is component i's slope by ξₖ."""
        offsets = nodal - nodal[:, :1]  # keeps the digits of small cells far from the origin
        return np.ascontiguousarray(offsets.transpose(2, 0, 1))[:, None] @ self._slopes

    def strain(self, moved: Floats) -> Floats:
        """ε = B u, (cells, q, 6), from the displacements (cells, nodes, dim).

        εᵢᵢ = ∂uᵢ/∂xᵢ and γᵢⱼ = ∂uᵢ/∂xⱼ + ∂uⱼ/∂xᵢ. The hoop strain is u/r: no point has r = 0.
        """
        gradient = np.einsum("ikcq,jkcq->ijcq", self._by_local(moved), self.inverses)
        strain = np.zeros((*self.volumes.shape, 6))
        for row, i, j in _COMPONENTS[self._dim]:
            strain[..., row] = gradient[i, j] + (i != j) * gradient[j, i]
        if self._radii is not None:
            strain[..., 2] = moved[..., 0] @ self._values.T / self._radii
        return strain

    def forces(self, stress: Floats) -> Floats:
        """f = ∫ Bᵀσ dV, (cells, nodes, dim), from the stress (cells, q, 6)."""
        tensor = np.empty(self.inverses.shape)
        for row, i, j in _COMPONENTS[self._dim]:
            tensor[i, j] = tensor[j, i] = stress[..., row] * self.volumes
        local = np.einsum("ijcq,jkcq->ikcq", tensor, self.inverses)
        forces = (local @ self._slopes.swapaxes(1, 2)).sum(axis=1)
        if self._radii is not None:
            forces[0] += stress[..., 2] * self.volumes / self._radii @ self._values
        return np.asarray(forces.transpose(1, 2, 0))


def stress_of(strain: Floats, lame: Floats, shear: Floats) -> Floats:
    """σ = D ε, for strain (cells, q, 6) and each cell's λ and G."""
    stress = shear[:, None, None] * TWICE_TENSOR * strain
    stress[..., :3] += (lame[:, None] * (strain[..., 0] + strain[..., 1] + strain[..., 2]))[
        ..., None
    ]
    return np.asarray(stress)


def stiffness(mesh: Mesh, lame: Floats, shear: Floats) -> sparse.csr_array:
    """The whole matrix (nodes·dim, nodes·dim), in kN/m. `lame` and `shear` are each cell's λ and G.

    In a section, a column of a cell's matrix is the forces that one unit displacement causes.
    """
    if not mesh.axisymmetric:
        return solid_stiffness(mesh, lame, shear, sparse.eye_array(mesh.points.size)).whole()
    mapped, shape = Mapped(mesh), (*mesh.cells.shape, 2)
    units = (np.broadcast_to(unit.reshape(-1, 2), shape) for unit in np.eye(2 * shape[1]))
    columns = [mapped.forces(stress_of(mapped.strain(unit), lame, shear)) for unit in units]
    unknowns = (2 * mesh.cells[..., None] + np.arange(2)).reshape(shape[0], -1)
    return assemble(np.stack(columns, axis=-1), unknowns)


def solid_stiffness(mesh: Mesh, lame: Floats, shear: Floats, basis: sparse.sparray) -> Symmetric:
    """Tᵀ K T of a 3D mesh, for a `basis` T whose columns go three to a node, as its rows do."""
    slopes = mesh.simplex.gradients(stiffness_rule(mesh)[0])
    first, second = np.triu_indices(mesh.cells.shape[1])

    def terms(chosen: Ints) -> Iterator[Terms]:
        blocks = np.empty((_MATRICES, len(first), 3, 3))
        for cells in (chosen[part] for part in slices(len(chosen), CHUNK)):
            mapped, nodes = Mapped(mesh, cells), mesh.cells[cells].astype(np.int32)
            i, j = nodes[:, first], nodes[:, second]
            moduli = lame[cells] / shear[cells], shear[cells, None] * mapped.volumes
            for part in slices(len(cells), _MATRICES):
                out = blocks[: len(cells[part])]
                _cell_blocks(slopes, mapped.inverses, *moduli, part.start, out)
                yield i[part].ravel(), j[part].ravel(), out

    return assembled(mesh.cells, terms, basis)


@compiled_in_order
def _cell_blocks(
    local: Floats, inverses: Floats, ratios: Floats, shear: Floats, start: int, out: Floats
) -> None:
    """The blocks of the cells from `start` on, for each pair of nodes a ≤ b. With g = ∂N/∂x,

        Kab = Σ [λ ga gbᵀ + G gb gaᵀ + G (ga·gb) I] dV.

    `local` is ∂N/∂ξ at the four points, `ratios` are λ/G, and `shear` (cells, 4) is G dV.
    """
    count = local.shape[1]
    slopes = np.empty((count, 4, 3))
    for n in range(len(out)):
        cell, pair = np.uint64(start + n), 0
        for a in range(count):
            for q in range(4):
                for i in range(3):
                    total = 0.0
                    for k in range(3):
                        total += local[q, a, k] * inverses[i, k, cell, q]
                    slopes[a, q, i] = total
        ratio = ratios[cell]
        for a in range(count):
            for b in range(np.uint64(a), np.uint64(count)):
                xx = xy = xz = yx = yy = yz = zx = zy = zz = 0.0
                for q in range(4):
                    weight = shear[cell, q]
                    x, y, z = slopes[a, q, 0], slopes[a, q, 1], slopes[a, q, 2]
                    x, y, z = weight * x, weight * y, weight * z
                    u, v, w = slopes[b, q, 0], slopes[b, q, 1], slopes[b, q, 2]
                    xx, xy, xz = xx + x * u, xy + x * v, xz + x * w
                    yx, yy, yz = yx + y * u, yy + y * v, yz + y * w
                    zx, zy, zz = zx + z * u, zy + z * v, zz + z * w
                block, trace, pair = out[n, pair], xx + yy + zz, pair + 1
                block[0, 0] = (ratio + 1) * xx + trace
                block[1, 1] = (ratio + 1) * yy + trace
                block[2, 2] = (ratio + 1) * zz + trace
                block[0, 1], block[1, 0] = ratio * xy + yx, ratio * yx + xy
                block[0, 2], block[2, 0] = ratio * xz + zx, ratio * zx + xz
                block[1, 2], block[2, 1] = ratio * yz + zy, ratio * zy + yz


def assemble(blocks: Floats, index: Ints) -> sparse.csr_array:
    """Sum square blocks (cells, n, n) into a matrix at their indices (cells, n)."""
    n = index.shape[1]
    rows, columns = np.repeat(index, n, axis=1).ravel(), np.tile(index, n).ravel()
    return sparse.coo_array((blocks.ravel(), (rows, columns))).tocsr()


def factorised(matrix: sparse.sparray) -> Callable[[Floats], Floats]:
    """A direct solver for a symmetric positive definite matrix.

    Such a matrix needs no pivoting, so the minimum-degree ordering holds and keeps it sparse.
    """
    try:
        factors = splu(
            matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
    except RuntimeError as error:
        raise unsolvable(str(error)) from error
    return lambda load: np.asarray(factors.solve(load))


def unsolvable(cause: str) -> ToolError:
    """For a factorisation that failed."""
    return ToolError(
        msg("The equations have no solution ({cause}). Check the supports.", cause=cause)
    )
