"""The folders of app.py, pages/ and assets/. They are beside the package in a checkout, and inside it in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_BUNDLE = _PACKAGE / "bundle"
ROOT = _BUNDLE if _BUNDLE.is_dir() else _PACKAGE.parent
ASSETS = ROOT / "assets"
PAGES = ROOT / "pages"
