"""Make the dashboards' front page and thumbnails: `python docs/front_page [KIND ...]`.

The page is one Markdown cell, so it opens without running code. Its addresses are relative, so they hold under any base
URL. JupyterLab and GitHub drop its style and show the same pictures and links as a list.
"""

import sys
from html import escape
from pathlib import Path

import nbformat
from cards import CARDS, FIRST, TOPICS, Card
from thumbnails import write_thumbnail

HERE = Path(__file__).resolve().parent
DASHBOARDS = HERE.parents[1] / "notebooks" / "dashboards"
KEEP_THEME = 'onclick="this.search = location.search"'


def size_of(card: Card) -> tuple[int, int]:
    """In CSS pixels; the file has twice as many."""
    return (540, 170) if card is FIRST else (256, 150)


def card_html(card: Card) -> str:
    title = nbformat.read(DASHBOARDS / f"{card.kind}.ipynb", as_version=4).metadata.title
    width, height = size_of(card)
    return (
        f'<div><a class="fw-card" href="{card.kind}.ipynb" {KEEP_THEME}>'
        f'<img src="thumbnails/{card.kind}.png" width="{width}" height="{height}" alt=""><br>'
        f"<b>{'Start here: ' + escape(title.lower()) if card is FIRST else escape(title)}</b> "
        f"<span>{escape(card.text)}</span></a></div>"
    )


def page() -> str:
    lines = [
        f"<style>\n{(HERE / 'style.css').read_text(encoding='utf-8')}</style>\n",
        '<div class="fw-front">',
        "<header><div>",
        "<h1>fractalwidgets</h1>",
        "<p>A fractal function is made of smaller copies of itself. On each piece of its interval,</p>",
        '<p class="fw-law"><i>f</i>(<i>uᵢ</i>(<i>x</i>)) = <i>λᵢ</i>(<i>x</i>) + <i>Sᵢ</i> · <i>f</i>(<i>x</i>).</p>',
        "<p>Choose a dashboard, move a slider and watch it answer.</p>",
        '<p><a class="fw-theme fw-to-dark" href="?theme=dark">Dark theme</a>',
        '<a class="fw-theme fw-to-light" href="?theme=light">Light theme</a></p>',
        "</div>",
        card_html(FIRST),
        "</header>",
    ]
    for topic, cards in TOPICS.items():
        lines += [f"<h2>{escape(topic)}</h2>", '<div class="fw-cards">', *map(card_html, cards), "</div>"]
    return "\n".join([*lines, "</div>"])


def main(kinds: list[str]) -> None:
    (DASHBOARDS / "thumbnails").mkdir(exist_ok=True)
    for card in CARDS:
        if not kinds or card.kind in kinds:
            width, height = size_of(card)
            write_thumbnail(card, DASHBOARDS / "thumbnails" / f"{card.kind}.png", 2 * width, 2 * height)
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    cells = [nbformat.v4.new_markdown_cell(page(), id="front-page")]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel, "title": "fractalwidgets"})
    nbformat.write(notebook, DASHBOARDS / "index.ipynb")


if __name__ == "__main__":
    main(sys.argv[1:])
