"""Getting values for vectors: calls, workers, the journal, and the best found so far."""
