"""The papers' and the codes' methods. `pilebulb.analytic.catalogue` lists them."""
