"""Reads the files of the canvas, the interactive picture of a graph, and joins its JavaScript into one script.

The app's component and the exported files cannot fetch modules, and the project has no build step.
"""

import json
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from explorer.figures.glossary import glossary
from explorer.resources import ASSETS

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)


def canvas_file(name: str) -> str:
    """Returns the text of a file in assets/canvas."""
    return (ASSETS / "canvas" / name).read_text("utf-8")


def canvas_script(entry: str) -> str:
    """Returns one script: the module `entry`, after every module that it needs, without imports and named exports.

    All the modules then share one scope, so their top-level names must differ. If terms.js is among them, the script
    starts with the glossary that it reads.
    """
    sources: dict[str, str] = {}

    def include(name: str) -> None:
        source = canvas_file(name)
        for imported in _IMPORT.findall(source):
            if imported not in sources:
                include(imported)
        sources[name] = re.sub(r"(?m)^export (?!default)", "", _IMPORT.sub("", source))

    include(entry)
    script = "\n".join(sources.values())
    if "terms.js" in sources:
        return f"const GLOSSARY = {json.dumps(glossary())};\n{script}"
    return script


@cache
def vis_network() -> str:
    """Returns the minified source of the JavaScript library vis-network, which comes inside pyvis.

    The file is read directly: importing pyvis would load IPython, and the page that pyvis writes needs a CDN.
    """
    spec = find_spec("pyvis")
    assert spec and spec.origin
    library = Path(spec.origin).parent / "templates" / "lib" / "vis-9.1.2" / "vis-network.min.js"
    return re.sub(r"//# sourceMappingURL=\S+", "", library.read_text("utf-8"))
