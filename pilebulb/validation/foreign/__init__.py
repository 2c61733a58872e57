"""Reading results that pilebulb did not write, and placing them in the case."""
