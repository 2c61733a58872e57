"""Parameter studies: variants of one case, computed in other processes, as a table and a plot."""
