"""Bases, graphs, extensions, cliques and the hierarchy. No solver."""
