"""Places nodes once, for all steps. Every function here is pure: the same input gives the same picture."""
