import pytest

from explorer.algebra.errors import InputError
from explorer.formats.files import read_text

HEAD = "Variables x, z the objective variable;\nEquations e, c;\n"
BODY = "e.. z =e= sqr(x - 3);\nc.. x =l= 9;\n"
SOLVE = "Model m /all/;\nSolve m using nlp minimizing z;\n"
PLAIN = "min (x - 3)^2 s.t. x <= 9"


def model(middle="", solve=SOLVE):
    return HEAD + BODY + middle + "\n" + solve


@pytest.mark.parametrize(
    ("middle", "more"),
    [
        ("Positive Variable x\nOption limrow = 0 Display x.l;", "x >= 0"),
        ("$macro unused(a) a*a\nx.lo = 1;", "x >= 1"),
        ("x.lo = 1 Option limrow = 0;", "x >= 1"),
        ("Positive Variables y mill's output, x kiln's output;", "x >= 0; y >= 0"),
        ("Positive Variables y in '90, x in '95;", "x >= 0; y >= 0"),
        ('Positive Variables y 3" pipe, x 4" pipe;', "x >= 0; y >= 0"),
        ("Variable y mill's; x.lo = 1; Variable w kiln's;", "x >= 1"),
        ("File log the mill's log; x.lo = 1; Display 'a; x.lo = 2';", "x >= 1"),
        ("Positive Variables y'a, x', w \"it's, x\"\n v 'b; x.lo = 1';", "y, w, v >= 0"),
        ("$eolCom //\nPositive Variable y mill's // it's, x\n;", "y >= 0"),
        (
            "Equation g; g.. 2**poly(1, 0, 1)*POLY(x + 1, 3, 0, -2, sqr(1)) =g= 0;",
            "2*(3 - 2*(x + 1)^2 + (x + 1)^3) >= 0",
        ),
        ("Variable x /lo 1, l 2/;", "x >= 1"),
        ("Scalars a 'a; b' /2.5/\n b half / -1e0 /, d;\nd = a*b; x.lo = d + eps;", "x >= -2.5"),
        ("x.l = 2; x.lo = x.l - 2**3**2/-2**2;", "x >= 18"),
        ("Scalar a; a = sqrt(2); x.l = a;", ""),
        ("$eolCom //\nx.lo = 1; // x.lo = 2;", "x >= 1"),
        ("$onInline onEolCom\nx.lo = 1 /* + 1\n* 3 */ + 4; !! x.lo = 2;", "x >= 5"),
        ("$inlineCom { }\nx.lo = 1 {+ 1};", "x >= 1"),
        ("$comment !\n! x.lo = 7;\nx.lo = 2\n* 3;", "x >= 6"),
        ("$onEcho > options\nx.lo = 1;\n$offEcho", ""),
        ("$set low 2\n$eval high %low%*3\nx.lo = %HIGH%;", "x >= 6"),
        ("$if set tight x.lo = 1;\n$if not set tight x.lo = 2;", "x >= 2"),
        ("$if set tight\nx.lo = 1;", ""),
        (
            "$set a B\n$ifThen.t %a%==b\nx.lo = 1;\n$elseIfI.t '%a%' == 'b'\nx.lo = 2;\n$else.t\nx.lo = 3;\n$endIf.t",
            "x >= 2",
        ),
        ("$ifThen set a\n  $$ifThen not set b\n x.lo = 1;\n  $$endIf\n$else\nx.lo = 2;\n$endIf", "x >= 2"),
        ("$set n 3\n$ifE %n%>2 $goto after\nx.lo = 1;\n$label after", ""),
        ("$if not '%gams.u1%' == '' $include '%gams.u1%'", ""),
        ("Equation free_row; free_row.. exp(x) =N= 1;", ""),
        ("Binary Variable x; x.prior = inf; x.up = inf;", "x >= 0"),
    ],
)
def test_statements_before_the_solve(middle, more):
    problem = read_text(model(middle))
    assert problem == read_text(f"{PLAIN}; {more}")
    assert not problem.notices


@pytest.mark.parametrize(
    ("solve", "plain"),
    [
        (SOLVE + "x.up = 1;\nSet i /1*3/; loop(i, display x.l);", PLAIN),
        (SOLVE + "$exit\nSolve m using nlp maximizing z;", PLAIN),
        ("Models one /e/, two 'both' /one + c/;\nSolve one min z using minlp;", "(x - 3)^2"),
        ("Model one /e/\n two /one, c/\nSolve two using minlp minimizing z", PLAIN),
        ("Model m /all - c/;\nSolve m using nlp maximizing z;", "max (x - 3)^2"),
        ("Model m /all/;\nEquation late; late.. x =g= 1;\nSolve m using nlp minimizing z;", PLAIN),
        (
            "Scalar a /1/; Equation g; g.. x =g= a;\nModel m /all/; a = 2;\nSolve m us nlp min z; a = 3;",
            PLAIN + "; x >= 2",
        ),
        ("Binary Variable x;\n" + SOLVE.replace("nlp", "rminlp"), PLAIN + "; 0 <= x <= 1"),
        ("Integer Variable x;\n$set T RMIQCP\n" + SOLVE.replace("nlp", "%T%"), PLAIN + "; x >= 0"),
    ],
)
def test_the_solve_decides_the_model(solve, plain):
    assert read_text(model(solve=solve)) == read_text(plain)


def test_of_several_solves_the_last_is_read_as_things_stand_then():
    problem = read_text(model(solve=SOLVE + "x.lo = 1;\nSolve m using nlp maximizing z;\nx.lo = 2;"))
    assert problem == read_text("max (x - 3)^2 s.t. x <= 9; x >= 1")
    assert "line 9" in problem.notices[0]


def test_an_include_is_named():
    assert "bounds.inc" in read_text(model("$batInclude 'bounds.inc' 1")).notices[0]
    with pytest.raises(InputError, match=r"y is not a declared.*include of more\.inc"):
        read_text(model("$include more.inc\ny.lo = 1;"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (model(solve=SOLVE + "x.fx = x.l;\nSolve m using nlp minimizing z;"), "earlier solve"),
        (model("Scalar a; x.lo = a;"), "a is not"),
        (model("Scalar a; a = sqrt(2); x.lo = a;"), "sqrt"),
        (model("Option clear = x;"), "'Option'"),
        (model("if(1, x.lo = 1);"), "'if"),
        (model("$macro f(a) a\nx.lo = f(1);"), "macro"),
        (model("$if declared x x.lo = 1;"), "condition"),
        (model("$label top\n$goto top"), "goto"),
        (model("$ifThen set a"), "endIf"),
        (model("SOS1 Variable x;"), "Sos1"),
        (HEAD.removesuffix(";\n") + "\n" + BODY + SOLVE, "semicolon"),
        (model(solve="Model m /all/; Solve m using cns;"), "no objective"),
    ],
    ids=range(12),
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text)
