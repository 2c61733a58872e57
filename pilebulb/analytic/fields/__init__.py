"""Loads in elastic ground. docs/theory.md derives what is here.

`loading` describes a load. `halfspace` and `layered` give its field, and `patches` gives that of
polygons. `superposition` sums the fields of many piles, by `tabulation` and a `tree`.
"""
