"""From blocks to a program, its scaling and its solvers. Nothing here is trusted."""
