"""pilebulb."""
