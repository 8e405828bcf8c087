"""Which candidates are one word: the three distances, neighbour search and linkage."""
