"""The method by hand: the tasks, the marking of an answer, and what the canvas may show of them."""
