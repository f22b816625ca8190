"""Scripts for other tools, in Julia, MATLAB or the Wolfram Language. They are interpreted here, never executed.

`reader.read_script` is the way in. A statement is parsed (syntax.py) and followed by the interpreter of its language
(interpreter.py and its subclasses), which computes with exact polynomials (values.py). The first call that solves
something is turned into a problem (models.py).
"""
