"""Runs axe-core, with all of its default rules, on a page in the browser."""

import os
from pathlib import Path

import pytest
from driver import expect

_SCRIPT = Path(__file__).parent / "javascript" / "node_modules" / "axe-core" / "axe.min.js"
# A colour that is still fading in would be measured half way.
_RUN = """async () => {
  const ending = document.getAnimations().filter((animation) => animation.effect.getTiming().iterations < Infinity);
  await Promise.allSettled(ending.map((animation) => animation.finished));
  return (await axe.run({ resultTypes: ["violations"] })).violations;
}"""


def audit(app):
    """The violations on a page, once it has all its results."""
    expect(app.page.locator(".tsp-progress")).to_have_count(0)
    app.settle().page.mouse.move(0, 0)
    return [f"{app.page.url}: {found}" for found in violations(app.page)]


def violations(page):
    """Without axe-core a test is skipped on a user's machine, and fails in CI."""
    if not _SCRIPT.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("axe-core is not installed: `make test` installs it")
    if not page.evaluate("'axe' in window"):
        page.evaluate(_SCRIPT.read_text("utf-8"))
    return [
        f"{rule['id']}: {node['html'][:200]} {node['failureSummary']}"
        for rule in page.evaluate(_RUN)
        for node in rule["nodes"]
    ]
