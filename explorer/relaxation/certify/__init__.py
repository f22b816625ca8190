"""The trusted core: the only code that can make a proved value.

Solvers and searches propose, and a function here checks. Each states the theorem that it rests on, and has a test in
tests/relaxation/certify that feeds it a near miss. Besides this folder a proof trusts the reader of the problem,
`explorer.algebra`, and for `remainder.py` the assembler in `sdp/program.py`.
"""
