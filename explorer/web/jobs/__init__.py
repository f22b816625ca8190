"""The pool of workers, and what they run."""
