"""The manual's site. Its root is the repository's, so that links to the README and the reports resolve."""

import sys
from pathlib import Path

import tailcut

sys.path.insert(0, str(Path(__file__).parent))

project = "tailcut"
version = release = tailcut.__version__
root_doc = "docs/index"
include_patterns = [
    "README.md",
    "docs/**.md",
    "docs/**.rst",
    "results/**REPORT.md",
    "results/beyond/report.md",
    "results/**/table_*.md",
    "src/tailcut/data/README.md",
]
exclude_patterns = ["results/chunks"]
extensions = [
    "config_reference",
    "mathml",
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_click",
]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes = False  # it would turn the two hyphens of a flag into a dash
default_role = "literal"
highlight_language = "none"
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_rtype = False
autodoc_typehints = "none"  # the docstrings give the types in words
autodoc_member_order = "bysource"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "tailcut"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_extra_path = ["index.html"]
html_copy_source = False
html_show_copyright = False


def _add_menu(app, name, source):
    """The menu is kept out of the index, where it would show as code. Only reports link to their tables."""
    if name == root_doc:
        source[0] += Path(__file__).with_name("menu.txt").read_text("utf-8")
    elif "/table_" in name:
        source[0] = f"---\norphan: true\n---\n# Table {name.rpartition('_')[2]}\n\n{source[0]}"


def _hide_constructors(app, kind, name, found, options, signature, returns):
    """Users are given results, and do not construct them."""
    return ("", None) if kind == "class" and found is not tailcut.RStream else None


def setup(app):
    app.connect("autodoc-process-signature", _hide_constructors)
    app.connect("source-read", _add_menu)
