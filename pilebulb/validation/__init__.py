"""Finite-element solvers, and their comparison with the analytic solution."""
