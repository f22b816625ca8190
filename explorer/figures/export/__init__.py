"""Writes the files that users take away: figures, graphs, tables, the SDP, and scripts for other tools."""
