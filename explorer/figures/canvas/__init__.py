"""What the canvas, the interactive picture of a graph in the browser, draws, where it draws it, and what it says."""
