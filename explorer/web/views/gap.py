"""The first screen of the Bounds page: the verdict, the picture of the gap, what to do next, and the table.

The gap lies between a bound and the value of the best feasible point. A search is Refine or Close the gap, and its way
is the list of stronger relaxations that it has gone through. A conflict is a set of moments that no point has.
"""

import math
from dataclasses import replace
from html import escape
from typing import Literal

import streamlit as st

from explorer.figures.charts.gap import gap_chart
from explorer.figures.conflicts import diagnosis_summary, ranks_sentence
from explorer.figures.gap import Gap, Mark, listed_levels
from explorer.figures.glossary import glossary
from explorer.figures.tables import Row, bound_notes, bound_rows
from explorer.relaxation.results.advice import Advice
from explorer.relaxation.results.findings import relaxation_label
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.verdict import verdict
from explorer.relaxation.results.wording import point_text
from explorer.relaxation.sdp.cost import duration
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.closing import Way
from explorer.web.state.graphs import analysis_of
from explorer.web.state.model import Whose
from explorer.web.state.solving import AUTOMATIC_SECONDS, SOLVE, SOLVE_DENSE, Solving, solve_up_to, solving
from explorer.web.state.ways import Search, current_refined
from explorer.web.views.advice import advice_buttons
from explorer.web.views.certificate import identity_view, is_headline
from explorer.web.views.closing import search_buttons, search_html
from explorer.web.views.conflicts import conflict_html, join_button, worst_conflict
from explorer.web.views.elements import button_type, chart, say, term
from explorer.web.views.explained import explained_table
from explorer.web.views.progress import show_progress, start_button

_LIVE_REGION = """<script>document.querySelector(".st-key-verdict")?.setAttribute("role", "status")</script>"""
"""A screen reader announces changes only inside an element that stays, and Streamlit has no way to mark a container."""


def untouched_report(analysis: Analysis) -> BoundsReport | None:
    """Returns the report of the hierarchy from before Refine or the user's edits. None if there were neither."""
    if refined := current_refined():
        return refined.before
    if not analysis.request.options.edits:
        return None
    unedited = analysis_of(analysis.request.unedited, Whose.UNEDITED).value
    if unedited is None:
        return None
    return solving(unedited, Whose.UNEDITED).report


class GapViews:
    """Draws the parts of that screen, one for each public method. `untouched` is from `untouched_report`."""

    def __init__(
        self, analysis: Analysis, solved: Solving, untouched: BoundsReport | None, search: Search | None
    ) -> None:
        self._analysis, self._solved, self._untouched, self._search = analysis, solved, untouched, search
        self._way = search.way if search else None
        self._is_finished = solved.job is not None and not solved.job.is_active and solved.job.value is not None
        self.report = solved.report
        if untouched and untouched.dense and not solved.dense:
            # Edges do not change the dense relaxation.
            self.report = replace(self.report, dense=untouched.dense)

    @property
    def _has_verdict(self) -> bool:
        """Whether enough is solved for a verdict. That on the numerical bounds does not wait for the proof."""
        report, solved = self._solved.report, self._solved
        has_bounds = all(level.bound for level in report.levels[: solved.up_to]) and bool(report.dense) == solved.dense
        return self._is_finished or (has_bounds and report.best_point is not None and not report.claim)

    def verdict(self) -> None:
        """Draws one verdict: that of a search which has ended, until the current relaxation's own says as much."""
        report, way = self.report, self._way
        is_taken = self._search is not None and self._search.job is None
        is_surpassed = is_taken and self._is_finished and way and (report.optimum.is_closed or not way.is_closed)
        # Its place is drawn even before there is a verdict, so that the verdict is announced when it comes.
        with st.container(key="verdict", gap=None):
            st.html(_LIVE_REGION, unsafe_allow_javascript=True)
            if way and way.ending and not is_surpassed:
                say(f"{way.ending} {way.verdict}", _ending_tone(way))
            elif self._has_verdict:
                found = verdict(report)
                say(found.text, found.tone)
            else:
                say("The verdict follows when the relaxation is solved.", "info")
        if self._has_verdict and report.certificate and is_headline(report):
            identity_view(report.certificate)

    def picture(self) -> None:
        """Draws the chart of the gap, under a legend of its parts."""
        gap = self._gap()
        entries = (
            f'<span><i class="{part.cause}"></i>{term(part.name, glossary()[part.cause])}: <b>{part.amount}</b></span>'
            for part in gap.parts
        )
        st.html(f'<h2>The gap</h2><p class="tsp-parts">{"".join(entries)}</p>')
        chart(gap_chart(gap, height=245), "gap_chart")

    def _gap(self) -> Gap:
        """Returns the gap to draw, with a mark for each stage of a search, or for before and after the user's edits."""
        report, untouched = self.report, self._untouched
        base = untouched or report
        points = []
        if report.best_point:
            points.append(report.best_point)
        if self._way and self._way.point:
            points.append(self._way.point)
        if base.dense is None and report.dense:
            base = replace(base, dense=report.dense)
        if self._search and self._way and len(self._way.stages) > 1:
            marks = [Mark(step.change, step.largest, step.bound) for step, _ in self._way.stages]
            marks[-1] = marks[-1]._replace(label=self._search.name)
            return Gap.of(base, marks, self._search.name, points)
        if untouched is None:
            return Gap.of(base, points=points)
        edited = next((level for level in reversed(report.levels) if level.k in report.bounds), report.levels[0])
        before = untouched.levels[: edited.k][-1]
        marks = [Mark("untouched", before.largest, before.bound), Mark("your edits", edited.largest, edited.bound)]
        return Gap.of(base, marks, "your edits", points)

    def next_step(self) -> None:
        """Draws why the gap is there, or what a search has done about it, and the buttons that go on from here."""
        analysis, solved, search, report = self._analysis, self._solved, self._search, self.report
        if search:
            st.html(search_html(search, report.problem))
        else:
            st.html(self._reason_html())
        if search and search.job:
            activity = "Refining" if search.is_refining else "Closing the gap"
            show_progress(search.job, activity)
        if solved.job:
            show_progress(solved.job, "Solving")
        if solved.proving:
            show_progress(solved.proving, "Proving")
        if solved.is_active or (search and search.is_active):
            return
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="advice"):
            if search:
                search_buttons(search, self._untouched or report)
            if self._way and self._way.is_closed:
                return
            conflict, advice = None, self._advice()
            if search is None:
                conflict = worst_conflict(report)
            if conflict:
                join_button(analysis, report, conflict)
            advice_buttons(advice, report.problem, has_primary=bool(search and search.job))
            self._solve_buttons()
        if conflict and conflict.edits and {"refine", "close_gap"} <= {one.action for one in advice}:
            say("Refine joins conflicts until none is left. Close the gap tries more than edges.", "muted")

    def _advice(self) -> list[Advice]:
        """Returns the verdict's advice. Refine takes the place of the maximal extension until it has had its chance."""
        if not self._is_finished:
            return []
        advice = verdict(self.report).advice
        if self._way is not None and not self._way.needs_time:
            return [one for one in advice if one.action != "refine"]
        if worst_conflict(self.report) and any(one.action == "refine" for one in advice):
            extension = self.report.options.extension
            return [one for one in advice if one.options is None or one.options.extension == extension]
        return list(advice)

    def _solve_buttons(self) -> None:
        """Draws buttons to solve the next sparse order while a gap is left, and the dense bound, each with its cost."""
        analysis, solved, levels = self._analysis, self._solved, self.report.levels
        k = solved.up_to + 1
        has_timed_out = any(level.bound and level.bound.timed_out for level in levels)
        if k <= len(levels) and levels[k - 1].bound is None and not has_timed_out:
            cost = f"about {duration(sum(analysis.order_seconds[:k]))}"
            kind = button_type(solved.job is None)
            if len(levels) == 1:
                start_button(f"Solve ({cost})", SOLVE, type=kind)
            else:
                start_button(f"Solve k = {k} ({cost})", solve_up_to(k), type=kind)
        if self.report.dense is None and not solved.dense and analysis.dense_seconds > AUTOMATIC_SECONDS:
            seconds = sum(analysis.order_seconds[: max(1, solved.up_to)]) + analysis.dense_seconds
            cost = "it may be too large"
            if math.isfinite(seconds):
                cost = f"about {duration(seconds)}"
            start_button(f"Solve with the dense bound ({cost})", SOLVE_DENSE)

    def _reason_html(self) -> str:
        """Returns HTML that says why there is a gap, or that none is left, or that it is not known yet."""
        report, diagnosis = self.report, self.report.diagnosis
        weak = "low" if report.problem.sense == "min" else "high"
        if self._has_verdict and diagnosis and (conflict := worst_conflict(report)):
            title = f"Why the bound is too {weak}"
            if (bound := report.levels[diagnosis.k - 1].bound) and report.optimum.is_closed_by(bound):
                title = "Why a small gap is left"
            return f"<h2>{title}</h2>{conflict_html(report, conflict)}"
        sparse = [level for level in report.levels if level.bound and level.bound.value is not None]
        gapless = next((level for level in sparse if report.optimum.meets_point(level.bound)), None)
        if self._solved.job is None:
            title, text = "Not solved yet", "This solve takes a while, so it waits for you. The picture has its cost."
        elif not self._has_verdict:
            title, text = "Solving", "Each bound takes its place in the picture as it comes."
        elif not sparse:
            title, text = "No sparse bound", "Without a number there are no cells to compare, and no gap to measure."
        elif gapless:
            title = "No gap is left"
            text = f"At k = {gapless.k}, blocks of up to {gapless.largest:,} are enough to reach the best point."
            if report.dense_level and report.dense_level.largest > gapless.largest:
                text += f" The dense relaxation has one of {report.dense_level.largest:,}."
        elif diagnosis:
            title, text = "No conflict was found", diagnosis_summary(report, diagnosis)
            if verdict(report).kind == "dense_below_point" or (diagnosis.is_exhaustive and report.best_point):
                title = "Edges cannot narrow this gap"
        else:
            title, text = "A gap may be left", "The solved blocks have not been searched for conflicts."
        ranks = ""
        if diagnosis and diagnosis.ranks and self._has_verdict:
            ranks = escape(ranks_sentence(diagnosis)).replace("Ranks", term("Ranks", glossary()["rank"]), 1)
        return f"<h2>{title}</h2><p>{escape(text)}</p><p>{escape(self._certainty())}</p><p>{ranks}</p>"

    def _certainty(self) -> str:
        """Returns what a proof and a feasible point make certain about the optimum. It is empty if nothing is."""
        report = self.report
        if not (self._has_verdict and report.best_point and report.optimum.chain and report.claim in (None, "open")):
            return ""
        return f"Certain: {report.optimum.chain}. The best point: {point_text(report.problem, report.best_point)}."

    def table(self) -> None:
        """Draws the table of bounds and its notes, with rows for before and after any edits or search."""
        report = self.report
        rows = _listed_rows(report)
        if self._untouched:
            before = _listed_rows(replace(self._untouched, dense=report.dense))
            how = "refined" if current_refined() else "edited"
            rows = [row for row in before if row["relaxation"] != "dense"] + [_renamed(row, how) for row in rows]
        if self._search and self._search.job and self._way and len(self._way.stages) > 1:
            step, _ = self._way.stages[-1]
            cells = {"bound": str(step.bound), "largest block": f"{step.largest:,}", "blocks": f"{step.blocks:,}"}
            if step.bound.value is not None:
                cells["standing"] = "numerical" if step.bound.proved is None else "proved"
            rows.append(dict.fromkeys(rows[0], "") | {"relaxation": self._search.name} | cells)
        explained_table(rows, "Bounds")
        with st.container(gap="xxsmall"):
            # What is certain stands beside the picture, unless a conflict or Refine's result has taken its place.
            # It is left out beside the job of a search, which may know better.
            if self._search:
                is_displaced = self._search.job is None
            else:
                is_displaced = worst_conflict(report) is not None
            if is_displaced and (certainty := self._certainty()):
                say(certainty)
            for note in bound_notes(report):
                say(note, "muted")


def _ending_tone(way: Way) -> Literal["good", "info"]:
    if way.is_closed:
        return "good"
    return "info"


def _listed_rows(report: BoundsReport) -> list[Row]:
    """Returns the table's rows for the dense bound, and for the sparse orders that the picture lists."""
    names = {"dense", *(relaxation_label(level.k) for level in listed_levels(report))}
    return [row for row in bound_rows(report) if row["relaxation"] in names]


def _renamed(row: Row, how: str) -> Row:
    """Returns a sparse order's row with `how` added to its name. The dense row stays as it is."""
    if row["relaxation"] == "dense":
        return row
    return row | {"relaxation": f"{row['relaxation']}, {how}"}
