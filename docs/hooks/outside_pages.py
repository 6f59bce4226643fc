"""A MkDocs hook that adds the pages which live outside docs/.

Links are written to work in the repository. Those to and from these pages are rewritten for the site, where all pages
are in one folder. MkDocs then checks every link.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

_ON_THE_SITE = {
    "README.md": "index.md",
    "CONTRIBUTING.md": "contributing.md",
    "CHANGELOG.md": "changelog.md",
    "bench/README.md": "running-benchmarks.md",
    "LICENSE": "licence.md",
    "flightrec/geography/LICENSE": "airports-licence.md",
}
_IN_THE_REPOSITORY = {page: source for source, page in _ON_THE_SITE.items()}
_CODE_OR_LINK = re.compile(r"^```.*?^```$|`[^`\n]*`|(?<=\]\()(?P<path>(?!\w+:)[^)#\s]+)", re.MULTILINE | re.DOTALL)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for source, page in _ON_THE_SITE.items():
        text = (Path(config.config_file_path).parent / source).read_text(encoding="utf-8")
        files.append(File.generated(config, page, content=text if source.endswith(".md") else f"```text\n{text}\n```"))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    folder = posixpath.dirname(_IN_THE_REPOSITORY.get(page.file.src_uri, f"docs/{page.file.src_uri}"))

    def for_the_site(found: re.Match[str]) -> str:
        if not found["path"]:
            return found[0]
        target = posixpath.normpath(posixpath.join(folder, found["path"]))
        return _ON_THE_SITE.get(target) or posixpath.relpath(target, "docs")

    return _CODE_OR_LINK.sub(for_the_site, markdown)
