"""The problem text: its spellings, its grammar and its expansion. `parser.parse` is the way in.

The text becomes tokens (lexer.py). Several passes settle what the tokens mean (data_lists.py, notation.py, names.py),
and cut them into statements (statements.py). Each statement is parsed by grammar.lark, and its tree is expanded into
exact terms (evaluation.py, constraints.py).
"""
