"""Exact polynomials, problems, the problem text and printing."""
