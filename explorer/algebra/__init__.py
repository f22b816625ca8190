"""Exact polynomials and optimization problems, how they are printed, and linear algebra in rationals."""
