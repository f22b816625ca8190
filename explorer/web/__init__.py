"""Navigation, state, jobs and the canvas."""
