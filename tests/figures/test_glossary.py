"""One glossary serves every page and the exported files."""

import json
import re

from explorer.figures.canvas.bundle import canvas_file, canvas_script
from explorer.figures.glossary import glossary, glossary_section


def test_no_term_is_defined_in_two_sections():
    terms = [term for name in ("lessons", "canvas", "bounds") for term in glossary_section(name)]
    assert sorted(terms) == sorted(glossary())


def test_the_canvas_gets_a_meaning_for_every_term_that_it_marks():
    spelled = set(re.findall(r'(?m)^  "?([\w ]+)"?: /', canvas_file("terms.js")))
    on_controls = set(re.findall(r'data-term="(.*?)"', canvas_file("canvas.html") + canvas_file("practice.html")))
    assert set(glossary_section("canvas")) <= spelled
    for entry in ("component.js", "practice_component.js", "standalone.js"):
        sent = json.loads(re.match(r"const GLOSSARY = (.*);", canvas_script(entry))[1])
        assert spelled | on_controls <= set(sent)
