"""Work on many relaxations: a whole hierarchy, comparisons, conflicts and refining, and closing the gap."""
