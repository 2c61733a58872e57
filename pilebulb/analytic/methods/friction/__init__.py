"""Shaft friction patterns after Liu, Qiu, Qiu and Gao (2014)."""
