"""Makes MkDocs build the pages, as they read in the repository, into a site that needs no server.

The README becomes the first page, and the files that pages link to come along as text.
"""

import os
import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
DOCS = ROOT / "docs"
LINK = re.compile(r"\[([^\[\]]*)\]\((?!https?:|#)([^)#]+)(#[^)]*)?\)")


def place_of(file: Path) -> str:
    if file == ROOT / "README.md":
        return "index.md"
    if file == ROOT / "CHANGELOG.md":
        return file.name
    if file.is_relative_to(DOCS):
        return file.relative_to(DOCS).as_posix()
    return f"files/{file.relative_to(ROOT).as_posix()}.txt"


def anchor_of(heading: str, separator: str) -> str:
    """As a repository's viewer makes it, so that one link serves both."""
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", separator)


def on_config(config: Any) -> None:
    config.mdx_configs["toc"]["slugify"] = anchor_of


def on_files(files: Any, config: Any) -> None:
    pages = [ROOT / "README.md", *DOCS.rglob("*.md")]
    linked = {(page.parent / link[2]).resolve()
              for page in pages for link in LINK.finditer(page.read_text())}
    outside = {place_of(file): file for file in (pages[0], *linked)
               if file.is_file() and not file.is_relative_to(DOCS)}
    for place, source in (outside | {"manual.css": HERE / "manual.css"}).items():
        file = File(place, config.docs_dir, config.site_dir, config.use_directory_urls)
        file.abs_src_path = str(source)
        files.append(file)


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    source = Path(page.file.abs_src_path)

    def moved(link: re.Match[str]) -> str:
        target = (source.parent / link[2]).resolve()
        if target.is_dir():
            return link[1]
        path = os.path.relpath(place_of(target), Path(place_of(source)).parent)
        return f"[{link[1]}]({path}{link[3] or ''})"

    # A table would take the marker after it for a row.
    return LINK.sub(moved, re.sub(r"^<!--.*-->$", "", markdown, flags=re.MULTILINE))


def on_post_build(config: Any) -> None:
    """MkDocs's own search fetches its index in a worker, which a browser forbids on the disk."""
    folder = Path(config.site_dir) / "search"
    index = (folder / "search_index.json").read_text()
    (folder / "main.js").write_text("\n".join([
        (folder / "lunr.js").read_text(), f"const sections = {index}.docs;",
        (HERE / "search.js").read_text()]))
