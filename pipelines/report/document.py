"""A page as one HTML file that needs nothing else."""

import base64
import io
from collections.abc import Sequence
from html import escape
from importlib import metadata, resources
from typing import Any

from .page import Page, Table, is_numeric, show

MOST_ROWS = 500
_POLICY = "default-src 'none'; img-src data: blob:; style-src 'unsafe-inline'; script-src 'unsafe-inline' 'unsafe-eval'"


def png(figure: Any) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=110, pil_kwargs={"compress_level": 3})
    return buffer.getvalue()


def as_fragment(page: Page) -> str:
    """For a notebook."""
    tables = [Table("", (), page.answer), *(table for table in page.tables if table.brief)]
    return f"<div><b>{escape(page.title)}</b>{''.join(map(_table, tables))}{_list(page.warnings, 'warnings')}</div>"


def as_report(page: Page, images: dict[str, bytes]) -> str:
    answer = "".join(f"<dt>{escape(name)}</dt><dd>{escape(value)}</dd>" for name, value in page.answer)
    pictures = [
        f'<figure><img alt="{escape(plot.caption)}" src="data:image/png;base64,'
        f'{base64.b64encode(images[plot.name]).decode()}"><figcaption>{escape(plot.caption)}</figcaption></figure>'
        for plot in page.plots
    ]
    if page.scene:
        caption = "The deformed shell, coloured by stress. Drag to turn it, and scroll to zoom."
        pictures.insert(1, f'<figure class="screen">{page.scene()}<figcaption>{caption}</figcaption></figure>')
    sections = {
        "Results": "".join(_table(table) for table in page.tables if table.brief),
        "Inputs": "".join(map(_table, page.inputs)),
        "Assumptions": _list(page.assumptions),
        "Pictures": "".join(pictures),
        "Details": "".join(_table(table) for table in page.tables if not table.brief),
    }
    style = resources.files(__package__ or "").joinpath("report.css").read_text(encoding="utf-8")
    return (
        f'<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>{escape(page.title)}</title>'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
        f"<style>{style}</style></head>"
        f"<body><h1>{escape(page.title)}</h1><dl>{answer}</dl>{_list(page.warnings, 'warnings')}"
        + "".join(f"<h2>{title}</h2>{body}" for title, body in sections.items() if body)
        + f"<footer>spotweld {metadata.version('spotweld')}</footer></body></html>"
    )


def _list(items: Sequence[str], kind: str = "") -> str:
    return f'<ul class="{kind}">' + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>" if items else ""


def _table(table: Table) -> str:
    width = len(table.rows[0]) if table.rows else 0
    styles = [' class="number"' if is_numeric(table, column) else "" for column in range(width)]

    def line(tag: str, cells: Sequence[Any]) -> str:
        inner = "".join(f"<{tag}{style}>{escape(show(cell))}</{tag}>" for style, cell in zip(styles, cells))
        return f"<tr>{inner}</tr>"

    title = f"<h3>{escape(table.title)}</h3>" if table.title else ""
    head = line("th", table.columns) if table.columns else ""
    body = "".join(line("td", row) for row in table.rows[:MOST_ROWS])
    notes = list(table.notes)
    if len(table.rows) > MOST_ROWS:
        notes.insert(0, f"The first {MOST_ROWS} of {len(table.rows)} rows; the CSV has them all.")
    footnotes = "".join(f'<p class="note">{escape(note)}</p>' for note in notes)
    return f'{title}<div class="scroll"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>{footnotes}'
