"""Sphinx settings for `make docs`, which builds the README and docs/ as they are."""

import re
import shutil
import sys
import tomllib
from pathlib import Path
from unittest.mock import MagicMock

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = "docs/site/reference"


class Adder:
    """The compiled base of `Monitor` and `EfficientMSER`."""

    def add(self, row: object, /) -> None:
        """Take one sample of each metric, and return the answer of the latest check."""


# The docstrings come from the checkout, with a stand-in for the core so that nothing is compiled.
sys.path.insert(0, str(ROOT / "python"))
sys.modules["steadyrun._core"] = core = MagicMock(**{"monitor.Adder": Adder})
for stub in (ROOT / "python/steadyrun/_core").glob("[!_]*.pyi"):
    sys.modules[f"steadyrun._core.{stub.stem}"] = getattr(core, stub.stem)

project = "steadyrun"
release = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

root_doc = "README"
include_patterns = ["README.md", "docs/*.md", f"{REFERENCE}.rst"]
exclude_patterns = [".*", "build"]

myst_heading_anchors = 4  # GitHub's anchors, so that a link works in both places
smartquotes = False  # they would turn --flag into a dash

autodoc_default_options = {"members": True, "inherited-members": "Mapping,str,BaseException"}
autodoc_member_order = "groupwise"
autodoc_typehints = "none"
default_role = "py:obj"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_copy_source = False
html_show_copyright = False


def add_contents(app: Sphinx, page: str, source: list[str]) -> None:
    """Take the sidebar from the README's table of pages. A page that it lacks is then an error."""
    if page == root_doc:
        table = source[0].partition("\n## Manual\n")[2]
        pages = dict.fromkeys(re.findall(r"\]\((docs/[\w-]+)\.md\)", table))
        source[0] += "\n".join(["", "```{toctree}", ":hidden:", "", *pages, REFERENCE, "```", ""])


def check_the_reference(app: Sphinx, environment: BuildEnvironment) -> None:
    """autodoc is silent about a name that fails to load at first use."""
    names = {f"steadyrun.{name}" for name in sys.modules["steadyrun"].__all__ if name[0] != "_"}
    for name in sorted(names - environment.domains.python_domain.objects.keys()):
        logging.getLogger(__name__).warning("%s is missing from the reference", name)


def add_front_page(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_contents)
    app.connect("env-check-consistency", check_the_reference)
    app.connect("build-finished", add_front_page)
