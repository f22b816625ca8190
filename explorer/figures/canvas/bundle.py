"""The canvas's code, as the text that a component or a single file needs."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from explorer.resources import ASSETS

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)


def canvas_file(name: str) -> str:
    return (ASSETS / "canvas" / name).read_text("utf-8")


def canvas_script(entry: str) -> str:
    """A module after all that it imports, in one scope: neither host can fetch modules, and there is no build step."""
    sources: dict[str, str] = {}

    def include(name: str) -> None:
        source = canvas_file(name)
        for imported in _IMPORT.findall(source):
            if imported not in sources:
                include(imported)
        sources[name] = re.sub(r"(?m)^export (?!default)", "", _IMPORT.sub("", source))

    include(entry)
    return "\n".join(sources.values())


@cache
def vis_network() -> str:
    """The build of vis-network inside pyvis. Importing pyvis would load IPython, and its own page needs a CDN."""
    spec = find_spec("pyvis")
    assert spec and spec.origin
    library = Path(spec.origin).parent / "templates" / "lib" / "vis-9.1.2" / "vis-network.min.js"
    return re.sub(r"//# sourceMappingURL=\S+", "", library.read_text("utf-8"))
