"""Meshing a piled raft on 10 x 10 piles in five layers: a quarter, then the whole."""

from functools import partial

from common import peak_gb, timed

from pilebulb import Case
from pilebulb.mesh.solid import estimate_nodes, solid_mesh


def piled_raft(count: int) -> Case:
    """Piles 1 m by 30 m at 3 m, under a raft 2 m thick."""
    layers = [{"thickness_m": t, "E_MPa": e} for t, e in ((3, 8), (9, 15), (14, 30), (20, 60))]
    return Case(
        layer=[{**layer, "poisson": 0.3} for layer in (*layers, {"E_MPa": 120})],
        pile={"diameter_m": 1.0, "length_m": 30.0, "load_kN": 4000.0},
        group={"grid": {"nx": count, "ny": count, "spacing_m": 3.0}},
        raft={"length_m": 3.0 * count, "width_m": 3.0 * count, "thickness_m": 2.0},
    )


def main() -> None:
    print(
        "| Raft | Nodes | Estimate over nodes | Seconds | Time a node, over the first | Peak GB |"
    )
    print("|---|---|---|---|---|---|")
    first = 0.0
    for count, quarter in ((10, True), (10, False)):
        case = piled_raft(count)
        model, mirror = (case.piles, case.ground, case.raft), (quarter, quarter)
        estimate = estimate_nodes(*model, mirror=mirror)
        seconds, mesh = timed(partial(solid_mesh, *model, mirror=mirror))
        nodes = len(mesh.points)
        first = first or seconds / nodes
        print(
            f"| {count} x {count}, {'a quarter' if quarter else 'whole'} | {nodes:,} "
            f"| {estimate / nodes:.2f} | {seconds:.0f} | {seconds / nodes / first:.2f} "
            f"| {peak_gb():.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
