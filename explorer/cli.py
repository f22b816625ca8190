"""The `tsp-explorer` command: its arguments, and one function for each subcommand. Without one it starts the app.

Each of those functions takes the problem and the parsed arguments, and returns the exit code. Solvers, exports and the
server are imported only where they are needed, so that every other command starts quickly.
"""

import argparse
import atexit
import gc
import json
import os
import sys
from collections.abc import Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.problem import Problem
from explorer.api import file_bytes
from explorer.figures.canvas.subjects import VARIABLES, GraphName
from explorer.figures.explanation import Explanation, explain_blocks, explanation_json, explanation_text
from explorer.figures.tables import entry_cells, report_text, text_table
from explorer.formats.files import decode, largest_file, read_text
from explorer.output import check_destination, write_file
from explorer.relaxation.certify.certificate_file import verify
from explorer.relaxation.results.report import BoundsReport, bound_json
from explorer.relaxation.results.settings import DEFAULT_TIME_LIMIT, Settings
from explorer.relaxation.results.wording import theorem_text
from explorer.sparsity.declaration import Number, Switch, Texts, Word
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.methods import METHODS, Baseline
from explorer.sparsity.options import OPTIONS, Option, Options, flags_of
from explorer.sparsity.recommendation import build_within_limits
from explorer.sparsity.steps import chordal_step
from explorer.terminal import (
    INTERRUPTED,
    ProgressLine,
    leave_interrupted,
    prepare_streams,
    show,
    warn,
    watch_for_interrupt,
)

_USAGE = "%(prog)s [FILE] [--host H] [--port P] [--no-browser]\n       %(prog)s COMMAND PROBLEM [OPTIONS]"
_LARGEST_CERTIFICATE = 500_000_000
"""At most this many bytes of a certificate's file are read."""
_ALLOCATIONS_PER_COLLECTION = 50_000
_progress = ProgressLine()


class _Version(argparse.Action):
    """The flag `--version`. It looks the version up only when it is given, since that would slow every start."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib.metadata import version

        try:
            show(f"{parser.prog} {version('term-sparsity-explorer')}")
        except InputError as error:
            parser.error(error.reason)
        parser.exit()


def _graph_name(text: str) -> GraphName:
    """Returns the value of `--graph`: a graph's number, or the word for the graph of the variables."""
    if text == VARIABLES:
        return VARIABLES
    if not text.isdecimal():
        raise argparse.ArgumentTypeError("it must be a number from 0 (the moment graph), or variables")
    return int(text)


def _app_flags() -> argparse.ArgumentParser:
    """Returns a parser of only those flags that need no subcommand."""
    parser = argparse.ArgumentParser(prog="tsp-explorer", usage=_USAGE, add_help=False, allow_abbrev=False)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, help="the port (default: the first free one from 8501)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    return parser


def _add_flag(parser: argparse.ArgumentParser, option: Option) -> None:
    """Adds the flag for one option of the hierarchy, in the form that the option's declaration asks for."""
    add = partial(parser.add_argument, option.flag, dest=option.name, help=option.declaration.meaning)
    match option.declaration:
        case Switch():
            add(action="store_true")
        case Word(words=words, meaning=meaning):
            add(choices=list(words), default=option.default, help=f"{meaning} By default {option.default}.")
        case Number(placeholder=placeholder):
            add(type=int, metavar=placeholder)
        case Texts(placeholder=placeholder, meaning=meaning):
            add(action="append", default=[], metavar=placeholder, help=f"{meaning} Repeatable.")
        case _:
            add()


def _parser() -> argparse.ArgumentParser:
    """Returns the parser of the whole command line, with all subcommands."""
    parser = argparse.ArgumentParser(
        prog="tsp-explorer",
        usage=_USAGE,
        description="Explore the chordal-TSSOS hierarchy. Without a command, start the app, on FILE if one is given.",
        parents=[_app_flags()],
        allow_abbrev=False,
    )

    source = argparse.ArgumentParser(add_help=False)
    source.add_argument("problem", metavar="PROBLEM", help="text, a script, GAMS or POEMA; - for standard input")
    shared = argparse.ArgumentParser(add_help=False, parents=[source])
    for option in OPTIONS:
        _add_flag(shared, option)
    solving = argparse.ArgumentParser(add_help=False)
    solving.add_argument("--solver", metavar="NAME", help="auto, SCS, Clarabel, or another installed SDP solver")
    solving.add_argument(
        "--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="S", help="seconds for each bound (%(default)g)"
    )

    commands = parser.add_subparsers(dest="command", metavar="COMMAND", prog="tsp-explorer")

    def command(name: str, summary: str, *parents: argparse.ArgumentParser) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, parents=parents, allow_abbrev=False)

    analyze = command("analyze", "graphs and blocks, without a solver", shared)
    analyze.add_argument(
        "--explain", action="store_true", help="name the constraints and summands that make the largest block large"
    )
    solve = command("solve", "a checked bound for each sparse order", shared, solving)
    solve.add_argument("--dense", action="store_true", help="solve the dense relaxation too")
    solve.add_argument("--certificate", type=Path, metavar="FILE", help="prove a bound exactly, and write the proof")
    solve.add_argument("--explain", action="store_true", help="show the conflicts that make the last sparse bound weak")
    solve.add_argument(
        "--refine",
        action="store_true",
        help="from k = 1, add the edges that the conflicts ask for; --time-limit is then the time in all",
    )
    solve.add_argument(
        "--close-gap",
        action="store_true",
        help="strengthen the relaxation until a bound meets a point; --time-limit is then the time in all",
    )
    compare = command("compare", "the same problem by each method", shared, solving)
    compare.add_argument("--method", action="append", choices=METHODS, help="repeatable (default: all)")
    compare.add_argument("--no-solve", action="store_true", help="only the block sizes")
    export = command(
        "export", "write a figure, the graph, the cliques, the bounds, the SDP or the problem", shared, solving
    )
    export.add_argument(
        "--format",
        required=True,
        metavar="NAME",
        help="svg, tikz, beamer, html, graphml, cliques-csv, cliques-json, bounds-csv, bounds-json, sdpa, text "
        "or julia",
    )
    export.add_argument(
        "--only", choices=["graph", "matrix"], help="in svg, tikz and beamer, draw that part alone, with no captions"
    )
    export.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")
    export.add_argument("--step", type=int, help="0 is G0, 2k - 1 a support extension, 2k is Gk (default: the last Gk)")
    export.add_argument(
        "--graph", type=_graph_name, default=0, metavar="J", help="the localizing graph of inequality J, or variables"
    )
    export.add_argument("--dense", action="store_true", help="with the bounds, solve the dense relaxation too")
    check = command("verify", "check a saved certificate in exact arithmetic, without a solver", source)
    check.add_argument("certificate", type=Path, metavar="CERTIFICATE", help="a file from solve --certificate")
    for reporting in (analyze, solve, compare, check):
        reporting.add_argument("--json", action="store_true", help="print the report as JSON")
    return parser


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """Returns the parsed arguments. The first word is a subcommand, or else the file on which the app opens.

    `command` is None for the app, and `problem` is None too if it has no file. A wrong argument exits with code 2.
    """
    parser = _parser()
    arguments, words = _app_flags().parse_known_args(argv)
    if not words or words[0] in _COMMANDS or (words[0].startswith("-") and words[0] != "-"):
        return parser.parse_args(argv, argparse.Namespace(problem=None))
    if words[0] != "-" and not os.path.exists(words[0]):
        parser.error(f"{words[0]} is neither a file nor a command ({', '.join(_COMMANDS)})")
    if len(words) > 1:
        parser.error(f"the app opens one file, and has the options in its sidebar: leave out {' '.join(words[1:])}")
    return argparse.Namespace(**vars(arguments), command=None, problem=words[0])


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command, and returns its exit code: 2 for wrong input, and 130 after Ctrl+C.

    Without `argv` it takes the process's own arguments, and Ctrl+C then ends the whole process at once.
    """
    prepare_streams()
    arguments = parse_arguments(argv)
    # Graphs are many small tuples without cycles, which the garbage collector would scan again and again.
    if arguments.command:
        gc.set_threshold(_ALLOCATIONS_PER_COLLECTION, 10, 10)
    else:
        # In the server, full collections must not become rarer too, or its ended sessions pile up.
        gc.set_threshold(_ALLOCATIONS_PER_COLLECTION, 1, 1)
    if argv is None and arguments.command:
        watch_for_interrupt(_progress)
        atexit.register(gc.freeze)  # Spares the exit its collections, which would scan every loaded library.
    text = ""
    try:
        if arguments.problem is None:
            return _serve(arguments, None)
        data = _problem_bytes(arguments.problem)
        text, notices = decode(data)
        if arguments.command is None:
            return _serve(arguments, data)
        return _COMMANDS[arguments.command](read_text(text, arguments.problem, notices), arguments)
    except InputError as error:
        _tell(f"tsp-explorer: {error}\n{error.excerpt(text)}".rstrip())
        return 2
    except KeyboardInterrupt:
        if argv is None:
            leave_interrupted(_progress)
        return INTERRUPTED
    finally:
        _progress.clear()


def _problem_bytes(name: str) -> bytes:
    """Returns the named file's content, or standard input's for "-", up to one byte more than a problem may have."""
    if name == "-":
        return sys.stdin.buffer.read(largest_file() + 1)
    return file_bytes(Path(name))


def _serve(arguments: argparse.Namespace, file: bytes | None) -> int:
    """Runs the app until it is stopped, and returns the exit code. It opens on the problem in `file`, if given."""
    from explorer.web.jobs.reading import import_file
    from explorer.web.server import serve

    problem = None
    if file is not None:
        problem = next(import_file(_progress, file, arguments.problem)).text
    return serve(arguments.host, arguments.port, not arguments.no_browser, problem)


def _tell(message: str) -> None:
    """Writes a message to standard error, after clearing the progress line."""
    _progress.clear()
    warn(message)


def _print(report: BoundsReport, arguments: argparse.Namespace, explanation: Explanation | None = None) -> None:
    """Writes the report and any explanation of its blocks to standard output, as text or as JSON."""
    _progress.clear()
    if arguments.json:
        show(json.dumps(report.to_dict() | explanation_json(explanation)))
        return
    show(report_text(report))
    if explanation:
        show(f"\n{explanation_text(explanation)}")


def _options(arguments: argparse.Namespace) -> Options:
    return Options(**{option.name: getattr(arguments, option.name) for option in OPTIONS})


def _hierarchy(problem: Problem, arguments: argparse.Namespace) -> Hierarchy:
    """Builds and returns the problem's hierarchy under the options of the command line."""
    options = _options(arguments)
    return build_within_limits(_with_call_notice(problem, options), options)


def _with_call_notice(problem: Problem, options: Options) -> Problem:
    """Returns the problem, with a notice if it came from a script whose own solver call asks for other options.

    The notice offers those options as flags. They are never applied unasked.
    """
    asked = problem.call.options if problem.call else {}
    if any(getattr(options, name) != value for name, value in asked.items()):
        flags = flags_of(asked)
        problem = replace(problem, notices=(*problem.notices, f"To match the script's call, use {flags}."))
    return problem


def _analyze(problem: Problem, arguments: argparse.Namespace) -> int:
    """Prints the blocks of every sparse order. Past a limit, `--explain` still names the causes before the error."""
    try:
        hierarchy = _hierarchy(problem, arguments)
    except LimitError:
        if arguments.explain:
            _tell(explanation_text(explain_blocks(problem, _options(arguments), None)))
        raise
    explanation = None
    if arguments.explain:
        explanation = explain_blocks(hierarchy.problem, hierarchy.options, hierarchy)
    _print(BoundsReport.of(hierarchy), arguments, explanation)
    return 0


def _solve(problem: Problem, arguments: argparse.Namespace) -> int:
    """Solves the problem and prints its report, after the steps of any search. It writes a certificate if asked."""
    from explorer.figures.conflicts import diagnosis_text
    from explorer.figures.way import way_text
    from explorer.relaxation.studies.solving import Switches, solve_problem

    if arguments.certificate:
        check_destination(arguments.certificate, arguments.problem)
    options, settings = _options(arguments), Settings(arguments.solver, arguments.time_limit)
    switches = Switches(**{field.name: bool(getattr(arguments, field.name)) for field in fields(Switches)})
    _, report, way = solve_problem(_with_call_notice(problem, options), options, settings, switches, _progress)
    _progress.clear()
    if way and arguments.json:
        _tell(way.ending)
    elif way:
        show(way_text(way) + "\n")
    try:
        if arguments.certificate and report.certificate:
            write_file(arguments.certificate, json.dumps(report.certificate.to_dict()) + "\n")
        elif arguments.certificate:
            _tell(f"No certificate was written. {report.proof_failure}")
    finally:
        _print(report, arguments)  # A file that cannot be written must not cost the report.
    if arguments.explain and not arguments.json:
        show(f"\n{diagnosis_text(report)}")
    return 0


def _verify(problem: Problem, arguments: argparse.Namespace) -> int:
    """Checks a saved certificate, and prints what it proves. A false one raises an InputError.

    The exit code is 1 where the certificate is true, but too weak for the inequality that the problem claims.
    """
    certificate = verify(problem, file_bytes(arguments.certificate, _LARGEST_CERTIFICATE))
    bound = certificate.bound
    if arguments.json:
        proved = None if bound is None else str(bound)
        show(json.dumps({"verified": True, "proved": proved, "infeasible": bound is None}))
    else:
        for notice in problem.notices:
            show(f"Note: {notice}")
        show(f"Verified in exact arithmetic: {theorem_text(certificate)}.")
    return int(problem.claim is not None and bound is not None and bound < 0)


def _compare(problem: Problem, arguments: argparse.Namespace) -> int:
    """Prints the block sizes of each method, and unless `--no-solve` is given, its bound."""
    from explorer.relaxation.studies.comparison import compare_methods

    baseline = Baseline(problem, _options(arguments))
    settings = None
    if not arguments.no_solve:
        settings = Settings(arguments.solver, arguments.time_limit)
    entries = compare_methods(baseline, arguments.method or list(METHODS), settings, _progress)
    _progress.clear()
    if arguments.json:
        sizes = ("largest", "blocks", "moments")
        rows = [
            {"method": e.name, **{key: getattr(e, key) for key in sizes}, "bound": bound_json(e.bound)} for e in entries
        ]
        show(json.dumps({"sense": problem.sense, "order": baseline.order, "methods": rows}))
        return 0
    show(text_table([{"method": entry.name, **entry_cells(entry)} for entry in entries]))
    for entry in entries:
        if entry.bound and entry.bound.value is None:
            show(f"{entry.name}: {entry.bound.reason}")
    if any(entry.bound and entry.bound.value is not None and entry.bound.proved is None for entry in entries):
        show("A bound that is not marked as proved is numerical: it has passed the checks. Use solve for a proof.")
    return 0


def _export(problem: Problem, arguments: argparse.Namespace) -> int:
    """Writes one export to a file or to standard output. It solves the hierarchy only if the format needs bounds."""
    from explorer.figures.export.files import FORMATS, Subject
    from explorer.relaxation.studies.all_bounds import solve_hierarchy

    if arguments.format not in FORMATS:
        raise InputError(f"The format must be one of {', '.join(FORMATS)}.")
    if arguments.only and not FORMATS[arguments.format].is_still:
        raise InputError("--only is for the formats svg, tikz and beamer.")
    if arguments.output:
        check_destination(arguments.output, arguments.problem)
    hierarchy = _hierarchy(problem, arguments)
    step = arguments.step
    if step is None:
        step = chordal_step(hierarchy.last_k)
    subject = Subject(hierarchy, arguments.graph, step, only=arguments.only or "")
    if FORMATS[arguments.format].needs_bounds:
        settings = Settings(arguments.solver, arguments.time_limit)
        *_, report = solve_hierarchy(hierarchy, settings, arguments.dense, _progress)
        subject = replace(subject, report=report)
    _progress.clear()
    content = FORMATS[arguments.format].write(subject)
    if arguments.output:
        write_file(arguments.output, content)
    else:
        show(content.encode())
    return 0


_COMMANDS = {"analyze": _analyze, "solve": _solve, "compare": _compare, "export": _export, "verify": _verify}
