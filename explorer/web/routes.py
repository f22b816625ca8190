"""The pages' addresses, and the files that every page is sent."""

from functools import cache
from pathlib import Path

from starlette.requests import Request
from starlette.responses import HTMLResponse
from starlette.routing import Route

from explorer.resources import ASSETS

PAGE_NAMES = ("graphs", "cliques", "bounds", "basis", "compare", "learn", "practice")
SCRIPT = Path(__file__).with_name("main.py")
_BACKEND = '<script>window.__streamlit = { BACKEND_BASE_URL: new URL(".", location).href }</script>'


@cache
def asset(name: str) -> str:
    """Returns the text of a file in the assets folder."""
    return (ASSETS / name).read_text("utf-8")


def page_routes(index: str) -> list[Route]:
    """Returns a route for each page but the first, which serves Streamlit's HTML `index` with the server's address.

    Left to guess that address, the browser probes /bounds/_stcore and logs 404 errors.
    """
    if not index:
        return []

    def page(_: Request) -> HTMLResponse:
        return HTMLResponse(index.replace("<title>", _BACKEND + "<title>", 1), headers={"Cache-Control": "no-cache"})

    return [Route(f"/{name}", page) for name in PAGE_NAMES[1:]]
