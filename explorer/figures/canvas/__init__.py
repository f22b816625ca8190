"""The picture of a graph: what is drawn, where, and what is said about it."""
