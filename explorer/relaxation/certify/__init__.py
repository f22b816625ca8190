"""What alone makes proved values: identities, enclosures, feasible points and implied constraints."""
