"""Piled foundations by code methods, exact elasticity and finite elements, side by side."""

from typing import TYPE_CHECKING

from pilebulb.model.lazy import on_first_use

# Every command imports this file, and `pilebulb --version` needs none of these.
if TYPE_CHECKING:
    from pilebulb import methods
    from pilebulb.analytic.calculation import calculate
    from pilebulb.analytic.case_fields import displacement, stress, vertical_stress
    from pilebulb.model.boreholes import Borehole
    from pilebulb.model.case import Case
    from pilebulb.model.casefile import load_case
    from pilebulb.model.errors import CaseWarning, InputError, ToolError
    from pilebulb.model.foundation import Bell, Grid, Group, Pile
    from pilebulb.model.ground import Layer
    from pilebulb.model.loads import Combination, Load
    from pilebulb.model.loadtest import LoadTest
    from pilebulb.model.raft import Raft, Zone
    from pilebulb.model.sections import Measured
    from pilebulb.model.site import Site
    from pilebulb.model.transfer import Transfer
    from pilebulb.plugin.hosts.gmsh_views import add_gmsh_views
    from pilebulb.plugin.operations import add_fields, check, plot_bulb
else:
    __getattr__, __dir__ = on_first_use(
        __name__,
        {
            "Bell": "model.foundation",
            "Borehole": "model.boreholes",
            "Case": "model.case",
            "CaseWarning": "model.errors",
            "Combination": "model.loads",
            "Grid": "model.foundation",
            "Group": "model.foundation",
            "InputError": "model.errors",
            "Layer": "model.ground",
            "Load": "model.loads",
            "LoadTest": "model.loadtest",
            "Measured": "model.sections",
            "Pile": "model.foundation",
            "Raft": "model.raft",
            "Site": "model.site",
            "ToolError": "model.errors",
            "Transfer": "model.transfer",
            "Zone": "model.raft",
            "add_fields": "plugin.operations",
            "add_gmsh_views": "plugin.hosts.gmsh_views",
            "calculate": "analytic.calculation",
            "check": "plugin.operations",
            "displacement": "analytic.case_fields",
            "load_case": "model.casefile",
            "methods": "methods",
            "plot_bulb": "plugin.operations",
            "stress": "analytic.case_fields",
            "vertical_stress": "analytic.case_fields",
        },
    )

__version__ = "0.1.0"

__all__ = [
    "Bell",
    "Borehole",
    "Case",
    "CaseWarning",
    "Combination",
    "Grid",
    "Group",
    "InputError",
    "Layer",
    "Load",
    "LoadTest",
    "Measured",
    "Pile",
    "Raft",
    "Site",
    "ToolError",
    "Transfer",
    "Zone",
    "add_fields",
    "add_gmsh_views",
    "calculate",
    "check",
    "displacement",
    "load_case",
    "methods",
    "plot_bulb",
    "stress",
    "vertical_stress",
]
