"""Finding unknown words in a posteriorgram: the hybrid search, its evidence, the second pass."""
