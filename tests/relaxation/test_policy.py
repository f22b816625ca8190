"""What the search takes next. No test here runs a solver."""

from dataclasses import replace

import pytest

from explorer.formats.text.parser import parse
from explorer.relaxation.bounding.trial import silent
from explorer.relaxation.local.search import Incumbents
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.studies.closing import moves, routes
from explorer.relaxation.studies.closing.policy import Offer, Turn, choose_next
from explorer.relaxation.studies.closing.search import GapSearch
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.relaxation.studies.closing.state import SearchState
from explorer.sparsity.options import Options


def sequence(most_seconds=15, **offers):
    names = []
    while (place := choose_next(list(offers.values()), most_seconds)) is not None:
        names.append(list(offers)[place])
        del offers[names[-1]]
    return names


def test_turns_decide_and_then_the_queue():
    offers = {turn.name: Offer(turn) for turn in reversed(Turn)}
    assert sequence(**offers) == [turn.name for turn in Turn]
    assert sequence(a=Offer(Turn.MOVE, 2), lapsed=None, b=Offer(Turn.MOVE, 1)) == ["a", "b"]


@pytest.mark.parametrize(("seconds", "first"), [(2.9, "low"), (3.1, "high")])
def test_a_route_of_the_next_order_must_be_three_times_cheaper(seconds, first):
    assert sequence(low=Offer(Turn.BY_COST, seconds), high=Offer(Turn.BY_COST, 1, order=2))[0] == first


def test_among_quick_routes_the_preference_decides():
    weak, strong = Offer(Turn.BY_COST, 0.01, preference=(1,)), Offer(Turn.BY_COST, 0.5, preference=(0,))
    assert sequence(weak=weak, strong=strong) == ["strong", "weak"]


@pytest.mark.parametrize(
    ("seconds", "route_seconds", "expected"),
    [(2.9, 0.1, "move next route"), (6, 2.1, "move next route"), (6, 1.9, "next route move")],
)
def test_only_a_slow_move_waits_and_only_for_a_much_cheaper_route(seconds, route_seconds, expected):
    offers = {"move": Offer(Turn.MOVE, seconds), "next": Offer(Turn.MOVE), "route": Offer(Turn.BY_COST, route_seconds)}
    assert sequence(**offers) == expected.split()


def test_a_route_is_built_before_a_move_waits_for_it():
    route = Offer(Turn.BY_COST, 0.1, is_built=False)
    assert sequence(move=Offer(Turn.MOVE, 6), next=Offer(Turn.MOVE), route=route) == ["route", "move", "next"]


def test_what_takes_much_of_the_time_limit_goes_last_from_the_quickest():
    offers = {"move": Offer(Turn.MOVE, 40, 40), "route": Offer(Turn.BY_COST, 20, 20), "retry": Offer(Turn.RETRY)}
    assert sequence(15, **offers) == ["retry", "route", "move"]
    assert sequence(50, **offers) == ["move", "route", "retry"]


class Scripted(SearchState):
    """Gives each relaxation the value that `values` has for its change, and 0 otherwise. None cuts it short."""

    def solve(self, proposal, work=None):
        self.solved.append(proposal.change)
        value = self.values.get(proposal.change, 0.0)
        if value is None:
            return SolvedStage(proposal, Bound("unresolved", timed_out=True))
        return SolvedStage(proposal, Bound("optimal", value, 0.0))


def scripted_search(monkeypatch, table, **values):
    monkeypatch.setattr(moves, "MOVES", table)
    monkeypatch.setattr(routes, "routes_at", lambda *_: [])
    problem = parse("minimize x subject to x^2 <= 1")
    state = Scripted(problem, Settings(), Budget(600), Incumbents(problem), silent)
    state.values, state.solved = values, []
    search = GapSearch(Proposal(problem, Options(), change="start"), state)
    assert not state.solved
    return [stage.proposal.change for stage in search.run()], state.solved


def move(name, **rules):
    return moves.Move(lambda stage: stage.then(name, "", replace(stage.proposal.options)), **rules)


def test_a_move_is_kept_by_its_own_rule_and_repeated_while_it_is_kept(monkeypatch):
    table = [move("idle", most_times=5), move("prepares", keep=moves.Keep.ALWAYS), move("gains", most_times=5)]
    kept, solved = scripted_search(monkeypatch, table, gains=1.0)
    assert kept == ["start", "prepares", "gains"]
    assert solved == ["start", "idle", "prepares", "gains", "gains"]


def test_a_move_that_starts_anew_brings_the_earlier_moves_back(monkeypatch):
    _, solved = scripted_search(monkeypatch, [move("a"), move("basis", starts_anew=True), move("b")], basis=1.0)
    assert solved == ["start", "a", "b", "basis", "a", "b", "basis"]


def test_a_relaxation_that_was_cut_short_is_tried_once_more_at_the_end(monkeypatch):
    _, solved = scripted_search(monkeypatch, [move("slow"), move("quick")], slow=None)
    assert solved == ["start", "slow", "quick", "slow"]
