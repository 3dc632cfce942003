"""Splits a Markdown page into prose and code."""

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

PIECE = re.compile(r"""
    ^```(?P<language>[\w+]*)\n (?P<fenced>(?:.*\n)*?) ```$
  | (?P<indented>(?:^[ ]{4}.*\S.*\n)+)
  | (?P<prose>(?:^(?!```).*\S.*\n)+)""", re.MULTILINE | re.VERBOSE)


@dataclass(frozen=True)
class Piece:
    """A paragraph or a block of code, with the number of its first line."""

    line: int
    text: str
    is_code: bool
    language: str


def read_pieces(page: Path) -> list[Piece]:
    text = page.read_text(encoding="utf-8") + "\n"
    return [Piece(line=text.count("\n", 0, found.start()) + 1,
                  text=found["prose"] or textwrap.dedent(found["fenced"] or found["indented"] or ""),
                  is_code=not found["prose"],
                  language=found["language"] or "")
            for found in PIECE.finditer(text)]


def anchors(page: Path) -> set[str]:
    """The names that GitHub gives to the page's headings."""
    titles = [title for piece in read_pieces(page) if not piece.is_code
              for title in re.findall(r"^#+ (.*)", piece.text, re.MULTILINE)]
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def broken_links(page: Path) -> list[str]:
    faults = []
    for piece in read_pieces(page):
        for link in [] if piece.is_code else re.findall(r"\]\((?!\w+:)([^)\s]+)\)", piece.text):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                faults.append(f"{page}:{piece.line}: the link to {link} leads nowhere")
    return faults
