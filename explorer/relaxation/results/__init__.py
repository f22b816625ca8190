"""Bounds, points, reports and verdicts: plain values that everything else may import."""
