"""One relaxation, a whole hierarchy, comparisons, and closing the gap."""
