"""Reads problems from problem text, scripts, GAMS, POEMA JSON and SymPy. `files.read_text` is the way in."""
