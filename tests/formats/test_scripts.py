from pathlib import Path

import pytest

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.polynomial import Polynomial
from explorer.formats.examples import FAMILIES
from explorer.formats.files import read_text
from explorer.formats.script.julia_base import Type
from explorer.formats.script.reader import READERS
from explorer.formats.text.lexer import Source

DISC = "min x*y - y s.t. x^2 + y^2 <= 2; x - 2*y = 1"
FORM = "min 2*x1^2 + 2*x1*x2 - x2^2 + x2 s.t. x1 >= -1; x2 >= -1; x1 <= 3; x2 <= 3"

TSSOS = """using TSSOS, DynamicPolynomials, JuMP, Clarabel
#= two
   lines =#
@polyvar x y
solver = optimizer_with_attributes(Clarabel.Optimizer, "verbose" => false)
pop = Polynomial{true, Float64}[x*y - y]
push!(pop, 2 - sum([x, y] .^ 2))
pop = [pop; x - 2y - 1]
d = 3
@time opt, sol, data = tssos(pop, [x; y], d; numeq=1, TS="MF", model=Model(solver))
println("k = 1: $(opt)", isnothing(opt) ? opt : -opt)
opt, sol, data = tssos(data, TS="MF")
opt, sol, data = tssos_higher!(data)
"""
SUM_OF_SQUARES = """using SumOfSquares
import CSDP
@polyvar x y
p = x*y - y
S = @set x^2 + y^2 <= 2 &&
    x - 2y == 1
p(x => 1, y => 0), p(x => 0, y => 1)
model = SOSModel(optimizer_with_attributes(CSDP.Optimizer, MOI.Silent() => true))
set_silent(model)
@variable(model, γ)
@objective(model, Max, γ)
@constraint(model, c, p >= γ, domain = S, maxdegree = 4)
optimize!(model)
@show objective_value(model)
"""
YALMIP = """clear all; clc
yalmip('clear')
x = sdpvar(2, 1);  % it's a column
Q = [2 1
     1 -1];
cost = x'*Q*x + ...
    [0 1]*x;
F = [];
for i = 1:length(x)
    F = [F, x(i) >= -1];
end
F = F + [x <= 3];
options = sdpsettings('solver', 'moment', 'moment.order', 2);
sol = optimize(F, cost, options)
value(x)
"""
SOSTOOLS = """clear; echo on;
syms x y gam
prog = sosprogram([x, y]);
prog = sosdecvar(prog, gam);
[prog, s] = sossosvar(prog, monomials([x; y], 0:1));
[prog, t] = sospolyvar(prog, monomials([x; y], 0:2));
prog = sosineq(prog, x*y - y - gam - s*(2 - x^2 - y^2) - t*(x - 2*y - 1));
prog = sossetobj(prog, -gam);
options.solver = 'sedumi';
prog = sossolve(prog, options);
"""
MATHEMATICA = """(* a quadratic form *)
n = 2; vars = Array[x, n];
Q = {{2, 1},
     {1, -1}};
cost[v_] := v.Q.v + v[[2]]
cons = Join[Table[x[i] >= -1, {i, n}], Thread[vars <= 3]];
NMinimize[{cost[vars], And @@ cons}, vars, Method -> "NelderMead"] // Timing
"""
JUMP = """model = Model(Ipopt.Optimizer)
@variable(model, -1 <= x[i=1:2])
@constraint(model, top[i in 1:2], x[i] <= 3)
@objective(model, Min, x' * [2 1; 1 -1] * x + x[end])
optimize!(model)
"""
ROSENBROCK = """n = {n}
@polyvar x[1:n]
f = 1
for i = 2:n
    global f += 100*(x[i] - x[i-1]^2)^2 + (1 - x[i])^2
end
for i in 1:n, j in i+1:n
    f = f + x[i]^2*x[j]^2
end
tssos(f, x)
"""


@pytest.mark.parametrize(
    ("script", "plain"),
    [
        (TSSOS, DISC),
        (TSSOS.replace(" ", "\N{NO-BREAK SPACE}"), DISC),
        (SUM_OF_SQUARES, DISC),
        (SUM_OF_SQUARES.replace("domain = S", "domain = algebraicset([x - 2y - 1])"), "min x*y - y s.t. x - 2*y = 1"),
        (
            SUM_OF_SQUARES.replace("= S,", "= basic_semialgebraic_set(algebraic_set([x - 2y - 1]), [2 - x^2 - y^2]),"),
            DISC,
        ),
        (SUM_OF_SQUARES.replace("= S,", "= basicsemialgebraicset(FullSpace(), [x]),"), "min x*y - y s.t. x >= 0"),
        (SOSTOOLS, DISC),
        (SOSTOOLS.replace("syms x y gam", "pvar x y; gam = dpvar('gam');"), DISC),
        (YALMIP, FORM),
        (MATHEMATICA, FORM),
        (JUMP, FORM),
        (ROSENBROCK.format(n=6), FAMILIES["modified-rosenbrock"].text(6)),
        ("@polyvar a b\ncs_tssos([a*b], [a, b], 1, nb=1)", "min a*b s.t. a^2 = 1"),
        (
            "@polyvar x[1:2]\ng = [1 - x[i]^2 for i in 1:2]\ntssos([prod(x), g...], x, 2)",
            "min x1*x2 s.t. x1^2 <= 1; x2^2 <= 1",
        ),
        (
            "@polyvar x\nf = x\ng = f\nf += x^2\nh = f\nf -= 1\ntssos([f, g, h], [x], 1)",
            "min x + x^2 - 1 s.t. x >= 0; x + x^2 >= 0",
        ),
        ("@polyvar x\na = [x^2]\nb = a\npush!(b, x)\ntssos(a, x, 1)", "min x^2 s.t. x >= 0"),
        (
            "@polyvar x[1:4]\nf = 0\nfor i = 1:4\n i == 2 && continue\n"
            " if i > 3\n break\n elseif isodd(i)\n f += x[i]\n end\nend\ntssos(f, x)",
            "x1 + x3",
        ),
        (
            "@polyvar x[1:3]\nsq(t) = t^2\n"
            "f = sum(i -> i*sq(x[i]), 1:2) + sum(x[j] for j in setdiff(1:3, 2) if j > 1)\n"
            ""
            ""
            "tssos(f, x)",
            "x1^2 + 2*x2^2 + x3",
        ),
        ("@polyvar x\ni = 5\ng(t) = i*t\nf = sum(g(x) for i in 1:2) - 1//2*x^2\ntssos(f, x)", "10*x - x^2/2"),
        ("@polyvar x[1:2]\nA = [10i + j for i in 1:2, j in 1:2]\ntssos(dot(A[1, :], x), x)", "11*x1 + 12*x2"),
        ("@polyvar x[1:2]\nf = sum(x.^4) - x'x", "x1^4 + x2^4 - x1^2 - x2^2"),
        (
            "@polyvar x\nm = Model()\n@variable m t\n@constraint m t - x + x^2 in SOSCone()\n@objective m Min t",
            "max x - x^2",
        ),
        (
            "@polyvar x\nm = Model()\n@variable(m, t)\nadd_psatz!(m, x - t, [x], [1 - x^2], [], 2)\n"
            "@objective(m, Max, t)\noptimize!(m)",
            "min x s.t. x^2 <= 1",
        ),
        (
            "m = Model()\n@variables(m, begin\n a >= 1\n b, Bin\nend)\n@objective(m, Max, a*b)",
            "max a*b s.t. a >= 1; b^2 = b",
        ),
        (
            "sdpvar a b\nsolvemoment([2>=a>=0;b>=0,\n a - b==1], -2^3^2*a)",
            "min -64*a s.t. 2 >= a >= 0; b >= 0; a - b = 1",
        ),
        ("sdpvar a b\noptimize([a -b] >= 0, a)", "min a s.t. a >= 0; b <= 0"),
        ("x = binvar(1, 2); optimize(sum(x) <= 1, -x(1))", "min -x1 s.t. x1 + x2 <= 1; x1^2 = x1; x2^2 = x2"),
        ("X = sdpvar(2); optimize([], sum(X)*[1; 10])", "X1_1 + 11*X1_2 + 10*X2_2"),
        ("sdpvar x t\nc = 2; g = @(v) c*v; c = 3;\nsolvesos(sos(x^4 + g(x) - t), -t, [], t)", "x^4 + 2*x"),
        (
            "sdpvar x t\n[s, c] = polynomial(x, 2);\nsolvesos([sos(x - t - s*(1 - x^2)), sos(s)], -t, [], [c; t])",
            "min x s.t. x^2 <= 1",
        ),
        ("function demo\nmpol x y\nP = msdp(min(x*y - y), x^2 + y^2 <= 2, x - 2*y == 1, 2);\nend", DISC),
        (
            "mpol('x', 3)\nfor k = 1:3, g(k) = x(k)^k; end\nmsdp(max(g*x), x(2:end).^2 <= 1)",
            "max x1^2 + x2^3 + x3^4 s.t. x2^2 <= 1; x3^2 <= 1",
        ),
        ("pvar x y\n[b, v, z] = findbound(x*y - y, [2 - x^2 - y^2], [x - 2*y - 1], 4)", DISC),
        ("syms x y real\n[Q, Z] = findsos(x^2 + y^4, 'rational');", "x^2 + y^4"),
        ("In[1]:= Minimize[{x y - y, x^2 + y^2 ≤ 2, x - 2 y == 1}, {x, y} ∈ Reals]\nOut[1]= {-1, {x -> 0}}", DISC),
        ("Maximize[1/2 x - Sum[k x^(2 k), {k, 1, 2}], x]", "max x/2 - x^2 - 2*x^4"),
        ("FindMinimum[Subscript[x, 1]^2 + 2.*y, {{Subscript[x, 1], 1}, {y, 2}}]", "x1^2 + 2*y"),
        ("Minimize[x^2]", "x^2"),
        ("First@NMinimize[Last[{x, x^2}] + Length[{x, x}], x]", "x^2 + 2"),
        (
            "mpol x y\nK = [x*y ...\n+x^2 ...\n-y >= 0, (x <= 1):'top'];\nmsdp(min(x), K)",
            "min x s.t. x*y + x^2 >= y; x <= 1",
        ),
        ("mpol x 3\nW = diag([1 2], 1) + diag(5, -2);\nmsdp(max(x'*W*x))", "max x1*x2 + 2*x2*x3 + 5*x1*x3"),
        (">> mpol x\n>> K = x^2 <= 1\nScalar support constraint\nx^2 <= 1\n>> msdp(min(x), K)", "min x s.t. x^2 <= 1"),
        ("julia> @polyvar x\njulia> S = @set x >= 0\nx ≥ 0\njulia> tssos(x^2, variables(x^2))", "x^2"),
    ],
    ids=lambda text: text[:30],
)
def test_a_script_is_read_as_its_problem(script, plain):
    assert read_text(script) == read_text(plain)


@pytest.mark.parametrize(
    ("script", "options"),
    [
        (TSSOS, {"order": 3, "extension": "min-fill", "max_k": 3}),
        ("@polyvar x\ntssos_first(x^2, x, newton=false)", {"extension": "maximal", "basis": "standard"}),
        (SUM_OF_SQUARES, {"order": 2}),
        (YALMIP, {"order": 2}),
        ("sdpvar x\nsolvemoment([], x^2, [], 4)", {"order": 4}),
        ("mpol x\nmsdp(min(x^2), 3)", {"order": 3}),
        ("@polyvar x\ncs_tssos([x^2], [x], 1)", {"order": 1, "extension": "maximal", "sparsity": "both"}),
        (
            '@polyvar x\ncs_tssos([x^2], [x], "min", TS=false)',
            {"sparsity": "variables", "clique_orders": True, "join": "terms"},
        ),
        ("@polyvar x\ncs_tssos([x^2], [x], 1, CS=false)", {"order": 1, "extension": "maximal"}),
    ],
    ids=range(9),
)
def test_what_the_call_asks_for_is_offered(script, options):
    problem = read_text(script)
    assert problem.call.options == options
    assert problem.call.notice in problem.notices


def tssos_call(arguments, constraints="1 - sum(x.^2)", function="cs_tssos"):
    return read_text(f"@polyvar x[1:12]\n{function}([x[1]*x[2]; {constraints}], x, {arguments})").call


@pytest.mark.parametrize(
    ("arguments", "constraints", "options"),
    [
        ("1", "1 - sum(x.^2)", {"join": "terms"}),
        ("2", "1 - sum(x.^2)", {"join": "constraints"}),
        ("1", "1 - sum(x)", {"join": "terms"}),
        ("1, numeq=1", "1 - sum(x)", {"join": "constraints"}),
        ("1, numeq=1", "1 - sum(x.^2)", {"join": "terms"}),
        ("2", "1 - sum(x.^4); x[3] - x[10]", {"join": "terms", "cliques": ("x3,x10",)}),
        ("2", "1 - x[2]*x[3]", {}),
        ("2, MomentOne=true", "x[1]", {"first_order": True}),
        ("2, solution=true", "x[1]", {"first_order": True}),
        ("2, solution=true, TS=false", "x[1]", {}),
        ("2, nb=2", "x[1]", {"multilinear": True}),
    ],
)
def test_the_options_follow_the_rules_of_tssos(arguments, constraints, options):
    call = tssos_call(arguments, constraints)
    assert {name: call.options[name] for name in call.options.keys() - {"order", "extension", "sparsity"}} == options
    assert not call.unmatched


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (("2, merge=true, cliques=[[1, 2]], basis=[]",), "merging blocks (merge) and its own cliques (cliques)."),
        (('2, TS="MD"',), "its chordal extension for the variables (CS)."),
        (('2, CS="NC", TS=false',), "its chordal extension for the variables (CS)."),
        (('2, TS="signsymmetry"',), "its TS"),
        (("2", "1 - sum(x.^4); x[1:11] - x[2:12]"), "one clique for each of 11 constraints"),
        (("2, numeq=1", "x[1] - 1", "tssos"), "reducing by a Gröbner basis"),
    ],
)
def test_what_no_option_matches_is_named(call, named):
    assert f"No option here matches {named}" in tssos_call(*call).notice


@pytest.mark.parametrize("language", READERS)
def test_the_manual_lists_every_name_that_is_read_or_passed_over(language):
    reader = READERS[language](Source(""))
    manual = (Path(__file__).parents[2] / "docs" / "scripts-and-files.md").read_text("utf-8")
    section = manual.partition(f"### {language}")[2].partition("\n##")[0]
    functions = {name for name, thing in reader.library.items() if callable(thing) and not isinstance(thing, Type)}
    assert not {name for name in functions | reader.harmless if f"`{name}`" not in section}


def test_a_second_problem_is_named():
    assert "line 3" in read_text("sdpvar x\noptimize([], x^2)\noptimize(x >= 1, x^2)").notices[0]
    assert "loop" in read_text("sdpvar x\nfor c = 1:2\noptimize([], c*x^2)\nend").notices[0]


def test_a_multiplier_that_may_stand_on_the_polynomial_itself_has_a_notice():
    script = "sdpvar w t; [s, c] = polynomial(w, 2); p = w^2 + 1; solvesos([sos({}), sos(s)], -t, [], [c; t])"
    (notice,) = read_text(script.format("p + s*p - t")).notices
    assert "on the polynomial itself" in notice
    assert not read_text(script.format("p - s*(1 - w^2) - t")).notices


@pytest.mark.parametrize(
    ("script", "plain"),
    [
        ("@polyvar x y\nn = 3\nf = x^2n + y^2", "x^6 + y^2"),
        ("@var x y\nn = 3\nf = x^2n + y^2\nprintln(f)", "x^6 + y^2"),
        ("@polyvar x y\nf(x, y) = x^4 + y/2", "x^4 + y/2"),
        ("@polyvar α β\nα^2 + β", "α^2 + β"),
        ("syms x y\nf = x^2^3 + y", "x^6 + y"),
        ("syms x y\nf(x, y) = x^2^3 + y;", "x^6 + y"),
        ("syms x y\nf = @(x, y) x^2^3 + y;", "x^6 + y"),
        ("binvar a b\nf = a*b", "min a*b s.t. a^2 = a; b^2 = b"),
        ("syms x y\nminimize x^2^3 + y", "x^8 + y"),
        ("syms x y\nf = x*y;\nmax f", "max x*y"),
        ("pvar^2 + y", "variables pvar, y\npvar^2 + y"),
        ("syms x y\nf = 2x² + y", "2*x^2 + y"),
    ],
    ids=range(12),
)
def test_without_a_call_the_scripts_own_rules_hold_unless_it_is_problem_text(script, plain):
    assert read_text(script) == read_text(plain)


@pytest.mark.parametrize(
    ("script", "labels"),
    [
        (
            "@polyvar x[1:2]\nf = sum(x.^4)\nfor i in 1:2\n f -= i*x[i]\nend\n"
            "ball = 1 - x'x\ntssos([f; ball; 1 .- x], x, 2)",
            ["summand f, line 2", "summand i*x[i], line 4", "constraint ball, line 6", "bound 1 .- x, line 7"],
        ),
        (
            JUMP,
            [
                "summand x' * [2 1; 1 -1] * x, line 4",
                "summand x[end], line 4",
                "bound -1 <= x[i=1:2], line 2",
                "bound top, line 3",
            ],
        ),
        (
            YALMIP,
            ["summand x'*Q*x, line 6", "summand [0 1]*x, line 7", "bound x(i) >= -1, line 10", "bound x <= 3, line 12"],
        ),
        ("sdpvar x y\noptimize([(x*y > 1):'curve'], x)", ["summand x, line 2", "constraint curve, line 2"]),
        (
            "c = x y == 1;\nMinimize[{x - y^2, c}, {x, y}]",
            ["summand x, line 2", "summand y^2, line 2", "constraint c, line 1"],
        ),
    ],
    ids=range(5),
)
def test_summands_and_constraints_keep_their_names_and_places(script, labels):
    assert [part.label for part in read_text(script).sources] == labels


@pytest.mark.parametrize(
    "script", [TSSOS, SUM_OF_SQUARES, SOSTOOLS, MATHEMATICA, ROSENBROCK.format(n=12)], ids=range(5)
)
def test_the_sources_make_up_the_problem(script):
    problem = read_text(script)
    assert Polynomial.collect(term for part in problem.sources for term in part.terms.items()) == problem.objective
    assert all(problem.source_of(j) is not None for j in range(len(problem.constraints)))
    assert all(part.text and part.text in script for part in problem.sources)


@pytest.mark.parametrize(
    ("script", "cause", "line"),
    [
        ("@polyvar x\nf = x^2\nf = subs(f, x => x + 1)\ntssos(f, x)", "subs", 3),
        ("@polyvar x\npop = [x, x]\nlast = pop!(pop)\ntssos(pop, x, 1)", "pop!", 3),
        ("@polyvar x\npop = [x]\nchange(pop)\ntssos(pop, x, 1)", "change", 3),
        ("@polyvar x\npop = [x]\nfunction g()\n while true end\nend\nz = g()\ntssos(pop, x, 1)", "while", 4),
        ("@polyvar x\nf = 10^19*x\ntssos(f, x)", "overflows", 2),
        ("import sympy as sp\nx = sp.Symbol('x')\nm = Problem(x**2)\nm.optimize()", "Python.*explorer.analyze", 4),
        ("binvar a\nminimize a", "minimize", 2),
        ("@polyvar x[1:2]\nminimize x.^2", "not understood", 2),
        ('@polyvar x\nf = x\nz = include("more.jl")\ntssos(f, x)', "include", 3),
        ("@polyvar x\nf = x^2\n + x\ntssos(f, x)", "sign", 3),
        ("@polyvar x\nf = x\nflag && (f = x^2)\ntssos(f, x)", "flag", 3),
        ("@polyvar x\nf = x\nwhile true\n f += x\nend\ntssos(f, x)", "while", 3),
        ("@polyvar x\ntssos(1/2x, x)", "Division", 2),
        ("@polyvar x y\ntssos(x*y, [x])", "y has no value", 2),
        ("@polyvar x\ntssos([x], x, 1, ball=2)", "ball", 2),
        ("@ncpolyvar x y\ntssos(x*y, [x, y])", "@ncpolyvar", 1),
        ("@polyvar z\nopt = complex_tssos([z], z, 1)", "complex_tssos", 2),
        (JUMP.replace("optimize!", "r = fix(x[1], model)\noptimize!"), "fix", 5),
        (JUMP.replace("=1:2])", "=1:2], Int)"), "Int", 2),
        (SUM_OF_SQUARES.replace("p >= γ", "p >= γ*x"), "not the bound", 13),
        (SUM_OF_SQUARES.replace("Max", "Min"), "not the bound", 13),
        ("sdpvar x\nX = [1 x; x 1];\noptimize(X >= 0, x)", "semidefinite", 3),
        ("x = intvar(2, 1);\noptimize([], x(1))", "integer", 1),
        ("sdpvar x\nsetup_bounds\noptimize([], x)", "setup_bounds", 2),
        ("sdpvar x\nload data.mat\noptimize([], x)", "load", 2),
        ("sdpvar x\noptimize(integer(x), x)", "integer", 2),
        ("mpol x\nmsdp(min(x), mom(x^2) == 1)", "mom", 2),
        ("syms x positive\nfindbound(x^3)", "syms", 1),
        ("Minimize[{x, x > 1 || x < 0}, x]", "'or'", 1),
        ("Minimize[{x, x > 1}, x, Integers]", "Integers", 1),
        ("Minimize[x, {x, y} ∈ Disk[]]", "Disk", 1),
        ("f = a x^2;\na = 2;\nMinimize[f, x]", "a gets a value", 2),
        ("f = x^2;\nf = f /. x -> x + 1;\nMinimize[f, x]", "/\\.", 2),
        ("Minimize[Sin[x] + Pi, x]", "Sin", 1),
        ("@polyvar x\nf = x^2\npop = [f, 1 - x^2]", "no call", None),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_what_could_change_the_problem_is_refused_by_name(script, cause, line):
    with pytest.raises(InputError, match=cause) as raised:
        read_text(script)
    assert raised.value.line == line


@pytest.mark.parametrize(
    "body",
    [
        "for i = 1:10^12\nend",
        "A = zeros(10^6, 10^6)",
        "g(t) = g(t)\nf = g(x)",
        "f = " + "(" * 500 + "x" + ")" * 500,
        "f = " + "- " * 5000 + "x",
        "a = [x]\npush!(a, a)\nf = 2a",
        "@polyvar y[1:6000]",
    ],
    ids=range(7),
)
def test_limits(body):
    with pytest.raises(LimitError):
        read_text(f"@polyvar x\nf = x\n{body}\ntssos(f, x)")
