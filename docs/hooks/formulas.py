"""A MkDocs hook that turns formulas into MathML, which a browser draws with no script from another host."""

import html
import re

from latex2mathml.converter import convert

_FENCED = re.compile(r"^```math\n(.*?)\n```$", re.MULTILINE | re.DOTALL)
_MARKED = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_page_markdown(markdown: str, **_: object) -> str:
    """GitHub's fence becomes the dollar signs that the Arithmatex extension marks."""
    return _FENCED.sub(r"$$\n\1\n$$", markdown)


def on_page_content(content: str, **_: object) -> str:
    return _MARKED.sub(_mathml, content)


def _mathml(found: re.Match[str]) -> str:
    latex = html.unescape(found[2]).replace("{aligned}", "{align*}")  # the converter knows only the second
    return convert(latex, display="block" if found[1] == "div" else "inline")
