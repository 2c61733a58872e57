"""The verdict on a finite-element result, and why it differs."""
