"""The results of a search so far. Together with estimates of work, they decide what it does next."""

from __future__ import annotations

from explorer.relaxation.results.bound import Bound
from explorer.relaxation.studies.closing import routes
from explorer.relaxation.studies.closing.routes import Route
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.relaxation.studies.closing.state import SearchState

_UNSOLVED = Bound("unresolved", reason="A cheaper relaxation went first.")


class History:
    """The stages that a search from `start` has kept, and the routes that it has not used yet."""

    def __init__(self, state: SearchState, start: Proposal) -> None:
        self.state = state
        self.stages = [SolvedStage(start, _UNSOLVED)]
        """Those that were kept. The first is the start, whether it has been solved or not."""
        self.current = self.stages[0]
        """The stage that the next move strengthens."""
        self.restarts = 0
        """How often the sequence of moves has been started."""
        self.fully_refined: SolvedStage | None = None
        """The last stage on which refining had nothing more to gain."""
        self.has_cut_off = False
        self.limit_reason = ""
        """Why the last relaxation that passed a limit on sizes was refused."""
        self.unused_routes: set[Route] = set()
        self._known_routes = {routes.route_of(start)}

    @property
    def best(self) -> SolvedStage:
        """The earliest of the stages that have the best bound."""
        return self.state.best_of(self.stages)

    @property
    def is_settled(self) -> bool:
        """Whether a bound meets the incumbent, the problem is infeasible or unbounded, or its claim is false."""
        state, point = self.state, self.state.found.best
        is_refuted = state.problem.claim is not None and point is not None and point.ceiling < 0
        return state.ray is not None or is_refuted or state.closes(self.best)

    def keep(self, stage: SolvedStage) -> None:
        """Records the stage. It also takes the place of an earlier result for the same relaxation."""
        self.replace_stage(stage, stage)
        self.stages.append(stage)

    def replace_stage(self, old: SolvedStage, new: SolvedStage) -> None:
        """Puts the new stage in the place of each result for the old stage's relaxation."""
        self.stages = [new if stage.proposal is old.proposal else stage for stage in self.stages]

    def open_routes(self, order: int) -> list[Route]:
        """The routes of this relaxation order and the next that were not known yet. They now count as unused."""
        problem = self.state.problem
        nearby = [*routes.routes_at(problem, order), *routes.routes_at(problem, order + 1)]
        new = [route for route in nearby if route not in self._known_routes]
        self._known_routes.update(new)
        self.unused_routes.update(new)
        return new

    def drop_outdone_routes(self, stage: SolvedStage) -> None:
        """If the stage loses nothing to term sparsity, forgets the routes that cannot give a better bound."""
        options, route = stage.proposal.options, routes.route_of(stage.proposal)
        has_every_edge = options.sparsity == "variables" or options.extension == "maximal"
        if has_every_edge and not options.basis and stage.bound.value is not None:
            self.unused_routes = {other for other in self.unused_routes if not route.covers(other)}
