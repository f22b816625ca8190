"""Checks, exact certificates, points and rays. Nothing here picks a solver."""
