"""Learn, and the split."""

from axe import audit
from driver import expect

from explorer.web.views.lessons import lessons, place_of

QUOTED = {
    3: "a Gram matrix of 28 rows",
    5: "needs 3 chords",
    9: "bound of −0.003552",
    10: "the squares give, 0.",
    11: "only 5 monomials",
    14: "its 10 rows make 6 overlapping blocks of at most 3",
    16: "would be 10",
}


def test_space_takes_a_lecturer_through_every_lesson_and_axe_finds_nothing(open_app):
    app, audited = open_app("learn"), {}
    app.press("Present")
    expect(app.page.get_by_test_id("stSidebar")).to_be_hidden()
    for place, lesson in enumerate(lessons(), start=1):
        app.shows(f"{place} of {len(lessons())} · {lesson.title}")
        expect(app.page.locator(".tsp-progress")).to_have_count(0)
        app.shows(QUOTED.get(lesson.number, "Try it."))
        if lesson.figure not in audited:
            audited[lesson.figure] = audit(app)
        app.settle()
        first = lesson.variants[0]
        for _ in range(sum(step >= first.step for step in first.steps) or 1):
            app.page.keyboard.press("Space")
    app.page.keyboard.press("Escape")
    expect(app.page.get_by_test_id("stSidebar")).to_be_visible()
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
