"""What may be typed. Nothing here imports a library, so that help and usage errors come at once."""
