"""From a list of blocks to a semidefinite program: assembly, facial reduction, scaling, and numerical checks.

One file here is trusted, program.py: a bound that is proved by rigorous error bounds takes its matrices as true. A
fault in any other file can give a wrong numerical bound or a wrong "no bound", but cannot make a false proof.
"""
