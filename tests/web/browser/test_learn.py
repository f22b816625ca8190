"""Learn, and the split."""

import itertools

from axe import audit
from driver import expect

from explorer.web.views.lesson_script import lessons, place_of

QUOTED = {
    3: "a Gram matrix of 28 rows",
    5: "needs 3 chords",
    9: "bound of −0.003552",
    10: "the squares give, 0.",
    11: "only 5 nodes",
    14: "its 10 rows make 6 overlapping blocks of at most 3",
    16: "Of 10 monomials, that leaves 5",
    23: "has 7 rows",
}
# What is off the screen, cut off by its box, or under 18 px. An index or an exponent may be smaller.
MISFITS = """main => {
  const found = [], unread = ".tsp-unseen, .katex-mathml, .msupsub, .vlist-s";
  const isCut = (part) => part.scrollWidth > part.clientWidth + 1 || part.scrollHeight > part.clientHeight + 1;
  if (isCut(main)) found.push(`the page is ${main.scrollWidth} × ${main.scrollHeight}`);
  (function look(root) {
    for (const part of root.querySelectorAll("*")) {
      if (part.shadowRoot) look(part.shadowRoot);
      if (!part.checkVisibility({ visibilityProperty: true }) || part.closest(unread)) continue;
      if (part.matches(".legend, .card, .tsp-moments, .inspector") && isCut(part)) found.push(part.className);
      const hasText = [...part.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
      const size = parseFloat(getComputedStyle(part).fontSize);
      if (hasText && size < 18) found.push(`${size} px: ${part.textContent}`);
    }
  })(main);
  return found;
}"""


def test_a_clicker_takes_a_lecturer_through_every_lesson_on_a_small_projector(open_app):
    app, misfits, audited = open_app("learn", size=(1024, 768)), {}, {}
    keys = itertools.cycle(["PageDown", "ArrowRight", "Space", "ArrowDown"])
    app.press("Present")
    for place, lesson in enumerate(lessons(), start=1):
        app.shows(f"{place} of {len(lessons())} · {lesson.title}")
        said, figure = "", None
        for number, slide in enumerate(lesson.slides, start=1):
            app.page.locator(f"[role=img][aria-label='Sentence {number} of {len(lesson.slides)}']").wait_for()
            if slide.shown != figure:
                expect(app.page.locator(".tsp-progress")).to_have_count(0)
                if slide.shown.figure in ("split", "chordless"):
                    expect(app.page.locator(".conclusion")).to_be_in_viewport(ratio=1)
                figure = slide.shown
                app.settle()
            if "[[" in slide.words:
                expect(app.page.locator(".st-key-lesson_text")).not_to_contain_text("…")
            if found := app.main.evaluate(MISFITS):
                misfits[lesson.number, number] = found
            if figure.figure not in audited:
                audited[figure.figure] = audit(app)
            said += app.page.locator(".st-key-lesson_text").inner_text()
            app.page.keyboard.press(next(keys))
        assert QUOTED.get(lesson.number, "Try it.") in said
    app.page.keyboard.press("Escape")
    expect(app.page.get_by_test_id("stSidebar")).to_be_visible()
    assert not misfits
    assert not any(audited.values()), audited


def test_learn_lists_its_lessons_and_leaves_the_problem_alone(open_app):
    app = open_app("learn", lesson=9, problem="x^4 - x")
    app.shows("Stable is not exact")
    expect(app.box).to_have_count(0)
    app.press("Join them: block 3 → 4")
    app.shows("Now: bound 0, largest block 4")
    app.page.get_by_role("radio", name="Maximal extension").click()
    app.shows("Now: bound 0, largest block 6")
    app.page.get_by_text(f"{place_of(10) + 1}. The same blocks").click()
    app.parameter_is("lesson", "10")
    expect(app.page.locator(".tsp-moments .block")).to_have_count(9)
    app.shows("L(xy) ≈ 6")
    app.visit("Graphs")
    expect(app.box).to_have_value("x^4 - x")


def test_the_split_and_the_canvas_share_one_selection(open_app):
    app = open_app("cliques")
    split = app.page.locator(".split:has(.identity)")
    expect(split.locator(".of-cell")).to_contain_text("The blocks cancel")
    app.click_clique(3)
    expect(split.locator(".line.lit")).to_contain_text("from Q₃")
    split.locator(".line", has_text="from Q₅").click()
    app.parameter_is("select", "c:1:4")
    assert app.settle().lit == {"y", "x²y", "y³"}
    split.get_by_role("grid", name="Q", exact=True).locator("[tabindex='0']").focus()
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        app.page.keyboard.press(key)
    app.parameter_is("select", "e:0:2")
    expect(split.locator(".of-cell")).to_contain_text("that makes 2: the coefficient of y in f − λ")
    expect(split.locator(".card.lit")).to_contain_text("Q₁")
    app.settle()
    expect(split.locator("td:focus")).to_have_text("1")
