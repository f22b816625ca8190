"""One numerical bound from one relaxation: plan the attempts, run a solver, check its answer, and choose."""
