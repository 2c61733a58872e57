"""One writer for each mesh file format, and what they share."""
