"""Capacity and checks of belled piers, after Jiang and Xu (2015)."""

from pilebulb.analytic.methods.pier.checks import PierChecks, pier_checks
from pilebulb.analytic.methods.pier.footing import PierFooting, pier_footing
from pilebulb.analytic.methods.pier.pile import PierPile, pier_pile

__all__ = ["PierChecks", "PierFooting", "PierPile", "pier_checks", "pier_footing", "pier_pile"]
