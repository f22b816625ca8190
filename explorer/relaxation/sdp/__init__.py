"""From a list of blocks to a semidefinite program: assembly, facial reduction, scaling, and numerical checks.

A bound that is proved by rigorous error bounds trusts the matrices from program.py, and that presolve.py hands them
over as they were assembled. A fault anywhere else here can give a wrong numerical bound or a wrong "no bound", but
cannot make a false proof.
"""
