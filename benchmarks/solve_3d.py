"""The embedded 3D solver beside MKL PARDISO and Kratos' AMGCL, and its growth with size.

All three are given the assembled equations of the `group` example. Each is timed from there to the
solution, with its ordering, factors or levels, but not the copying into its own form of matrix.
pypardiso is found like any package; if its MKL is not, name `libmkl_rt` in PYPARDISO_MKL_RT.
"""

import argparse
import json
import tempfile
from pathlib import Path

import numpy as np
from common import CHECKOUT, peak_gb, timed
from scipy import io, sparse

import pilebulb
from pilebulb.validation.fe import embedded
from pilebulb.validation.fe.assembly import constraint_matrix
from pilebulb.validation.fe.build import build_problem
from pilebulb.validation.fe.linear.cholesky import unknowns_of
from pilebulb.validation.fe.multigrid import Equations

# iparm, counted from 1: settings of our own, parallel METIS, and the two-level factorisation.
PARDISO = {1: 1, 2: 3, 24: 1}
AMGCL = {
    "krylov_type": "cg",
    "smoother_type": "gauss_seidel",  # with incomplete LU it stalls
    "coarsening_type": "smoothed_aggregation",
    "block_size": 3,
    "provide_coordinates": True,  # for the six rigid-body modes
    "coarse_enough": 5000,
    "tolerance": 1e-5,  # on the residual: this leaves more error than the embedded solver does
    "max_iteration": 2000,
    "verbosity": 0,
}


def pardiso(equations):
    """Cholesky, from the upper triangle in whole blocks, so that it can order by nodes."""
    from pypardiso import PyPardisoSolver

    solver, matrix = PyPardisoSolver(mtype=2), equations.matrix
    for key, value in PARDISO.items():
        solver.set_iparm(key, value)
    upper = sparse.triu(sparse.bsr_array((matrix.blocks, matrix.columns, matrix.starts)), 0, "csr")
    found = timed(lambda: solver.solve(upper, equations.load))
    solver.free_memory(everything=True)
    return found


def amgcl(equations):
    """Only Kratos' builder hands AMGCL the coordinates, so the load goes in as point loads."""
    import KratosMultiphysics as Kratos
    import KratosMultiphysics.StructuralMechanicsApplication as Structural

    model = Kratos.Model()
    part = model.CreateModelPart("nodes")
    part.AddNodalSolutionStepVariable(Kratos.DISPLACEMENT)
    properties = part.CreateNewProperties(0)
    points, loads = equations.mesh.points[equations.order], equations.load.reshape(-1, 3)
    for number, (point, load) in enumerate(zip(points.tolist(), loads.tolist(), strict=True), 1):
        node = part.CreateNewNode(number, *point)
        for axis in (Kratos.DISPLACEMENT_X, Kratos.DISPLACEMENT_Y, Kratos.DISPLACEMENT_Z):
            node.AddDof(axis)
        loaded = part.CreateNewCondition("PointLoadCondition3D1N", number, [number], properties)
        loaded.SetValue(Structural.POINT_LOAD, load)
    solver = Kratos.AMGCLSolver(Kratos.Parameters(json.dumps(AMGCL)))
    builder = Kratos.ResidualBasedBlockBuilderAndSolver(solver)
    scheme = Kratos.ResidualBasedIncrementalUpdateStaticScheme()
    builder.SetEchoLevel(0)
    builder.SetUpDofSet(scheme, part)
    builder.SetUpSystem(part)
    matrix = Kratos.CompressedMatrix()
    with tempfile.TemporaryDirectory() as folder:
        io.mmwrite(path := Path(folder, "matrix.mtx"), equations.matrix.whole(), symmetry="general")
        Kratos.ReadMatrixMarketMatrix(str(path), matrix)
    x, load = (Kratos.Vector(len(equations.load), 0.0) for _ in range(2))
    seconds, _ = timed(lambda: builder.BuildRHSAndSolve(scheme, part, matrix, x, load))
    return seconds, np.array(x)


PEERS = {"pardiso": pardiso, "amgcl": amgcl}


def beside_peers(problem, peers):
    assembling, equations = timed(lambda: Equations.of(problem, constraint_matrix(problem)))
    ours, found = timed(equations.solve, repeats=2)
    found = found[unknowns_of(equations.order)]
    print(
        f"embedded: {len(found):,} unknowns in {ours:.2f} s, after {assembling:.2f} s to assemble"
    )
    for name in peers:
        try:
            seconds, theirs = PEERS[name](equations)
        except ImportError as error:
            print(f"{name}: skipped, as it is not installed ({error})")
            continue
        apart = abs(theirs - found).max() / abs(found).max()
        print(
            f"{name}: {seconds:.1f} s, {seconds / ours:.1f} times as long; differs by {apart:.0e}"
        )


def whole_solve(rows, preset="normal"):
    """Seconds and unknowns, with assembly and stress. Piles are 1,000 times as stiff as soil."""
    case = pilebulb.Case(
        layer=[{"E_MPa": 30, "poisson": 0.3}],
        pile={"diameter_m": 1, "length_m": 20, "E_MPa": 30_000, "load_kN": 3000},
        group={"grid": {"nx": rows, "ny": rows, "spacing_m": 3}},
    )
    problem = build_problem(case, "pile", preset, dim="3d", symmetry="none")
    seconds, solution = timed(lambda: embedded.solve(problem))
    return seconds, solution.unknowns


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    parser.add_argument(
        "--rows", type=int, default=5, help="of the large model's piles; 0 for none"
    )
    options = parser.parse_args()
    whole_solve(1, "coarse")  # compile, or load compiled code
    if options.rows:
        (small, few), (large, many) = whole_solve(1), whole_solve(options.rows)
        print(
            f"{few:,} unknowns in {small:.1f} s, and {many:,} in {large:.1f} s: "
            f"{large / many / (small / few):.2f} times the time for each; peak {peak_gb():.1f} GB"
        )
    case = pilebulb.load_case(CHECKOUT / "pilebulb/plugin/examples/group.toml")
    meshing, problem = timed(lambda: build_problem(case, "pile"))
    print(f"group: meshed in {meshing:.1f} s")
    beside_peers(problem, options.peers)


if __name__ == "__main__":
    main()
