"""The PostgreSQL manual as documents, with its authors' index as relevance judgements."""

import html
import json
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from pathlib import Path

from corpora import package

HEADINGS = {"h1", "h2", "h3", "h4"}
INLINE = {"a", "abbr", "acronym", "b", "code", "em", "i", "span", "strong", "sub", "sup"}
INDEX_PAGE = "bookindex.html"


@dataclass
class Page:
    name: str
    source: str
    parts: list[tuple[str, str]] = field(default_factory=list)

    def text(self, wanted: str) -> str:
        return "\n".join(text for name, text in self.parts if name == wanted)

    def json(self) -> str:
        """As a sieve_doc."""
        return json.dumps([{"field": name, "text": text} for name, text in self.parts])


class PageParser(HTMLParser):
    """Collects a page's title, headings and content, without the navigation bars."""

    def __init__(self) -> None:
        super().__init__()
        self.parts: list[tuple[str, list[str]]] = [("content", [])]
        self.navigation_depth = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        is_bar = dict(attrs).get("class") in ("navheader", "navfooter")
        if tag == "div" and (self.navigation_depth or is_bar):
            self.navigation_depth += 1
        elif tag == "title" or tag in HEADINGS:
            self.parts.append(("title" if tag == "title" else "heading", []))
        elif tag not in INLINE:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag == "div" and self.navigation_depth:
            self.navigation_depth -= 1
        elif tag == "title" or tag in HEADINGS:
            self.parts.append(("content", []))
        elif tag not in INLINE:
            self.handle_data(" ")

    def handle_data(self, data: str) -> None:
        if not self.navigation_depth:
            self.parts[-1][1].append(data)


def folder() -> Path:
    return package("postgresql-doc-15") / "usr/share/doc/postgresql-doc-15/html"


def pages() -> list[Page]:
    """Every page but the index, which holds the answers."""
    result = []
    for path in sorted(folder().glob("*.html")):
        parser = PageParser()
        parser.feed(path.read_text())
        parts = [(name, " ".join("".join(pieces).split())) for name, pieces in parser.parts]
        if path.name != INDEX_PAGE:
            result.append(Page(path.name, path.read_text(), [part for part in parts if part[1]]))
    return result


def judgements() -> list[tuple[str, set[str]]]:
    """Each top-level entry of the index that has links, with the pages that they lead to."""
    index = (folder() / INDEX_PAGE).read_text()
    entries = re.findall(r'<dt id="ientry[^>]*>(.*?)</dt>', index, re.S)
    result = []
    for entry in entries:
        if links := set(re.findall(r'<a class="indexterm" href="([^"#]+)', entry)):
            result.append((html.unescape(entry.split("<a ")[0]).strip(", \n"), links))
    return result
