"""The Cases page: the fitted transmissibility, the fit, and what lies ahead."""

from urllib.parse import urlencode

import pandas as pd
from dash import html

from clusterepi.study.questions.cases import CasesQuestion, CasesResult
from clusterepi.study.study import Study
from clusterepi.web.blocks import Block, Chart, Fold, Live, Note, Table
from clusterepi.web.cards import page_link
from clusterepi.web.labels import R0
from clusterepi.web.views.cases import figures, text
from clusterepi.wording import significant

_MOST_EXPOSED = 8


def present(_: Study[CasesQuestion], result: CasesResult) -> list[Block]:
    blocks: list[Block] = [] if result.true_T is None else [Note(text.example(result.true_T), "caution")]
    blocks += [Note(text.answer(result), "answer"), Live(lambda: _carry(result))]
    if len(result.settings):
        blocks.append(Table("settings", "Transmissibility by setting", _by_setting(result.estimates)))
    blocks += [
        Chart(
            name="curve",
            title="Observed cases against the fitted model",
            figure=figures.curve_figure(result),
            reading=text.curve_reading(result),
            table=pd.concat([result.busy_days, result.forecast]),
            wide=True,
            height=270,
            key="Bands hold nine outbreaks in ten.",
        ),
        Note(text.network_finding(result.checks.iloc[0]), "finding"),
    ]
    if result.forecast is not None:
        blocks.append(Note(text.forecast_finding(result.forecast, result.backtest), "finding"))
    blocks.append(Note(text.assumptions(result)))
    if (exposed := result.exposed) is not None and len(exposed):
        blocks.append(Fold("exposed", "Whom to check on first", lambda: [_exposed(exposed)]))
    return blocks


def _carry(result: CasesResult) -> html.Div:
    query = urlencode(result.carried)
    links = [
        page_link("See its outbreaks", "/outbreaks", query, className="action"),
        page_link("Compare measures against it", "/interventions", query, className="action"),
    ]
    return html.Div([html.Span("Use this fit:"), *links], className="choice wide")


def _by_setting(estimates: pd.DataFrame) -> pd.DataFrame:
    def entry(row: pd.Series) -> dict[str, str]:
        has_rate = pd.notna(row["T"])
        return {
            "setting": row.setting,
            "⟨T⟩": text.interval(row, "T") if has_rate else "–",
            R0: text.interval(row, "R0") if has_rate else "–",
            "share of cases": text.share(row),
        }

    return pd.DataFrame([entry(row) for _, row in estimates.iloc[1:].iterrows()])


def _exposed(exposed: pd.DataFrame) -> Table:
    top = exposed.head(_MOST_EXPOSED)
    table = top.assign(contact=top.contact.map(significant)).rename(columns={"cases_met": "recent cases met"})
    reading = (
        "People not yet ill, by their total weight of contact. It is an order to check on them in, not a"
        " chance."
    )
    return Table("exposed", "Most contact with recent cases", table, reading)
