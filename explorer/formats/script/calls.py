"""The names of the calls that solve something. They mark a text as a script, before any interpreter is loaded."""

MATLAB_CALLS = ("solvemoment", "optimize", "solvesdp", "solvesos", "msdp", "findbound", "findsos", "sossolve")
_WOLFRAM_NAMES = ("{}imize", "N{}imize", "{}Value", "N{}Value", "Arg{}", "NArg{}", "Find{}imum", "Find{}Value")
WOLFRAM_CALLS = tuple(name.format(sense) for name in _WOLFRAM_NAMES for sense in ("Min", "Max"))
