"""A MkDocs hook for code in a table's cell, where GitHub needs a backslash before a bar and MkDocs would show it."""

import re


def on_page_content(content: str, **_: object) -> str:
    return re.sub(r"<td.*?</td>", lambda cell: cell[0].replace("\\|", "|"), content)
