"""The glossary of the Bounds page: what each of its words and column headings means, with an example."""

MEANINGS = {
    "relaxation": "An SDP whose value bounds the optimum: k = 1 has the smallest blocks, and dense has no sparsity.",
    "bound": "No feasible point is better. It is rounded to the safe side: a lower bound of −2/3 reads -0.666667.",
    "standing": "Proved is a theorem, as x² − 2x ≥ −1 is by (x − 1)² ≥ 0. Numerical has only passed the checks.",
    "estimate": "The relaxation's value by the solver: 2.5 ± 1e-06 should lie between 2.499999 and 2.500001.",
    "gap to dense": "What sparsity loses against the dense bound: 0 means nothing.",
    "largest block": "The side of the largest matrix, which sets the cost: a clique of 4 monomials gives 4 × 4.",
    "blocks": "How many matrices must be positive semidefinite: three cliques give three.",
    "moments": "The unknowns, one for each product of two monomials in a block: 1 and x give 1, x and x².",
    "holds for |x| ≤": (
        "A numerical bound is certain while no variable is larger than this: 30 covers x = −25, and not x = 100."
    ),
    "rank": "How many independent rows a solved block has. One point gives rank 1, as x = 3 gives (1, 3) and (3, 9).",
    "edges": "From the first sparse bound to the dense one, which uses the whole matrix. More edges win it back.",
    "order": (
        "From the dense bound to the best point found. No edge can win it back: it takes a stronger kind of "
        "relaxation, or else a better point exists."
    ),
    "unknown": "The optimum lies in it. The dense bound would tell how much of it is lost to missing edges.",
    "cell": (
        "The relaxation fills in a table of numbers, one cell for each pair of monomials, meant as their product at "
        "the best point. It holds only the cells of the graph's edges to account."
    ),
    "residual": "How far the identity f − bound = squares is off: 1e-09 means no coefficient is off by more.",
    "least Gram eigenvalue": "Below 0, the squares were not quite squares: -1e-10 is rounding, and was removed.",
    "least moment eigenvalue": "The same for the moment blocks, once scaled: -1e-10 is rounding, and -0.1 would fail.",
    "duality gap": "The moments' value less the squares' bound: at 1e-08 the two sides of the SDP agree.",
    "largest moment": "The size of the solution: x = 10 gives x⁴ the moment 1e+04. With no bound it explodes.",
    "certain where": "The bound is a theorem within this box: |x| ≤ 30 covers x = −25, and says nothing of x = 100.",
    "Gram block": (
        "The coefficients Q of one clique's squares: on the monomials 1 and x, the rows (1, −1) and (−1, 1) "
        "stand for (1 − x)². No eigenvalue may be negative, and each positive one gives a square."
    ),
    "Moment block": (
        "The value that the relaxation gives each product of two monomials: the point x = 3 would give the rows "
        "(1, 3) and (3, 9). A single positive eigenvalue suggests a single point."
    ),
}
