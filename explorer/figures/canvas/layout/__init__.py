"""Computes the positions of a graph's nodes, once for all its steps. The same input always gives the same positions."""
