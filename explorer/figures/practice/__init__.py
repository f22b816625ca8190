"""The Practice page's tasks, in which a student makes each step by hand: setting them, drawing them, marking them."""
