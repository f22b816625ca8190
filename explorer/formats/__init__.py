"""Problem files in."""
