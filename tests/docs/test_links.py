import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
FENCED = re.compile(r"^```.*?^```$", re.MULTILINE | re.DOTALL)
LOCAL_LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)")


def prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def broken_links(page):
    for file, anchor in LOCAL_LINK.findall(prose(page)):
        target = page.parent / (file or page.name)
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield page.name, file, anchor


def test_links_lead_somewhere():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("bench/*.md")]
    assert [link for page in pages for link in broken_links(page)] == []


def test_a_broken_link_is_found(tmp_path):
    (tmp_path / "a.md").write_text("# Why not?\n[1](#why-not) [2](a.md#why) [3](b.md) [4](https://example.com)\n")
    assert list(broken_links(tmp_path / "a.md")) == [("a.md", "a.md", "why"), ("a.md", "b.md", "")]
