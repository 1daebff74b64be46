"""What the Outbreaks page says of ranks and of one percolation network."""

import pandas as pd

from clusterepi.study.questions.outbreaks.result import Drawing
from clusterepi.study.questions.outbreaks.summaries import (
    EARLY_SHARE,
    ESTABLISHED_CASES,
    agreement,
    early_ratio,
)
from clusterepi.web.labels import R01
from clusterepi.wording import chance, number, significant

_STAND_INS = {"kind": "a small synthetic one of the same kind", "part": "a sampled part of it"}
_AGREEMENTS = {
    "no giant": ", but it has no giant component, so that says nothing about epidemics.",
    "differs": ", further from these simulations than chance explains.",
    "unclear": ". That is too uncertain to show whether it agrees with the simulations.",
    "agrees": ", and agrees with these simulations within error.",
}


def drawing_origin(drawing: Drawing) -> str:
    level = f"at ⟨T⟩ = {significant(drawing.T)}"
    if drawing.drawn == "whole":
        return f"This is the whole network, {level}."
    return (
        f"Your network is too large to draw, so this is {_STAND_INS[drawing.drawn]}. It is drawn {level},"
        " to match your network's unclustered R₀ as closely as possible."
    )


def ratios_title(ranks: pd.DataFrame) -> str:
    count = ranks.outbreak.nunique()
    noun = "epidemic" if ranks.epidemic.all() else "outbreak"
    plural = "s" if count > 1 else ""
    return f"Growth of {count} {noun}{plural}, by generation"


def ratios_reading(ranks: pd.DataFrame, growth: float) -> str:
    early = f"before {EARLY_SHARE:.0%} are infected"
    if (ratio := early_ratio(ranks)) is None:
        return (
            f"No generation has {ESTABLISHED_CASES} cases {early}, so the ratio is mostly noise."
            f" Its exact early value, {R01}, is {number(growth, 2)}."
        )
    return (
        f"With {ESTABLISHED_CASES} cases or more in a generation, and {early}, the median ratio is"
        f" {number(ratio, 2)}, beside an exact {R01} of {number(growth, 2)}."
    )


def course_reading(ranks: pd.DataFrame, line: int) -> str:
    if ranks.epidemic.all():
        text = f"Each line is one simulated outbreak of {line:,} cases or more."
    else:
        text = f"None of these outbreaks reached {line:,} cases. They are the largest."
    ends = ranks.groupby("outbreak").last()
    first, last = ends["rank"].min(), ends["rank"].max()
    if ends.ratio.any():
        return f"{text} Some go on beyond generation {last}, where the chart stops."
    if first == last:
        return f"{text} They end at generation {first}."
    return f"{text} They end between generations {first} and {last}."


def check_reading(name: str, row: pd.Series) -> str:
    opening = f"At ⟨T⟩ = {significant(row['T'])}"
    verdict = agreement(row, name)
    if verdict == "no epidemic":
        return f"{opening}, none of these simulations was an epidemic, so they give no size."
    estimate = chance(row[f"{name}_epn"], row[f"{name}_epn_se"])
    return f"{opening}, one percolation network gives {estimate}{_AGREEMENTS[verdict]}"


def check_method(epns: int) -> str:
    return (
        "The simulations and the epidemic percolation networks (EPNs) are computed independently, so each"
        f" checks the other. The error bar on one EPN covers 95% of EPNs, estimated from {epns:,} of them."
    )
