"""A small network and its EPN, on which a click starts an outbreak. assets/outbreaks.js plays it."""

import json
from dataclasses import replace

import pandas as pd
from dash import html

from clusterepi.web.blocks import Chart, Figure, Live
from clusterepi.web.cards import attributes, picture_card
from clusterepi.web.charts import style
from clusterepi.web.charts.drawing import contact_lines, drawing
from clusterepi.web.charts.style import GREY, markers
from clusterepi.wording import percent

TITLE = "An outbreak on its percolation network (EPN)"
# A label, a colour and a symbol for each.
ROLES = {
    "core": ("Giant strongly connected component", style.BLUE, "circle"),
    "in": ("In-component only: can start the epidemic", style.ORANGE, "pentagon"),
    "out": ("Out-component only: caught by it", style.GREEN, "triangle-up"),
    "apart": ("Neither", GREY, "square"),
}


def epn_player(
    people: pd.DataFrame, contacts: pd.DataFrame, origin: str = "", first: int | None = None
) -> Live:
    """A wide card from the two tables of `epn_tables`. `origin` is a sentence on what is drawn.

    With the row of a `first` case, it opens on that outbreak, and names components only when asked.
    """
    reading = f"{origin} {_reading(people)}".strip()
    data = {
        "people": people[["id", "x", "y", "role"]].to_numpy().tolist(),
        "contacts": contacts[["a", "b", "a_to_b", "b_to_a"]].astype(int).to_numpy().tolist(),
        "roles": ROLES,
        "first": first,
    }
    player = html.Div(className="epn-player", **attributes(data_epn=json.dumps(data)))
    still = Chart(
        "epn", TITLE, epn_figure(people, contacts), reading, people, term="epn", wide=True, height=520
    )
    shown = still
    if first is not None:
        shown = replace(still, title="One outbreak, step by step", reading="", term=None)
    return Live(lambda: picture_card(shown, player, "epn", ("Table", "CSV")), still=[still])


def _reading(people: pd.DataFrame) -> str:
    core = (people.role == "core").sum()
    start = core + (people.role == "in").sum()
    caught = core + (people.role == "out").sum()
    if not core:
        return "No two people here can reach each other, so this EPN has no giant component."
    return (
        f"Of its {len(people)} people, {start} ({percent(start / len(people))}) reach the largest strongly"
        f" connected component, of {core}, and it reaches {caught} ({percent(caught / len(people))}). In a"
        " large network these shares are P and A."
    )


def epn_figure(people: pd.DataFrame, contacts: pd.DataFrame) -> Figure:
    kept = contacts.a_to_b.astype(bool) | contacts.b_to_a.astype(bool)
    traces = [
        contact_lines(people, contacts.a[~kept], contacts.b[~kept], "Contact", opacity=0.15),
        contact_lines(
            people, contacts.a[kept], contacts.b[kept], "Would transmit, one way or both", opacity=0.9
        ),
    ]
    for role, (label, colour, symbol) in ROLES.items():
        rows = people[people.role == role]
        ids = [style.as_text(name) for name in rows["id"]]
        traces.append(markers(rows.x, rows.y, None, label, colour, symbol, text=ids, hovertemplate="%{text}"))
    return drawing(traces)
