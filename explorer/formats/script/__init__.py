"""Scripts for other tools, in Julia, MATLAB or the Wolfram Language. They are interpreted here, never executed."""
