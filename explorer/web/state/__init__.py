"""One user's state, its link and its widgets."""
