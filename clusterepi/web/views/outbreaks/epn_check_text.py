"""What the Outbreaks page says of ranks, sizes and one percolation network."""

import numpy as np
import pandas as pd

from clusterepi.analyses.outbreaks import SHOWN_RANKS
from clusterepi.web.labels import R01
from clusterepi.wording import Z95, chance, exceeds_noise, number, percent, significant

ESTABLISHED_CASES = 30  # In one rank. With fewer, N_{r+1}/N_r is mostly chance.
_TELLING = 0.1  # Agreement within a wider margin than this says nothing.


def sizes_reading(sizes: pd.DataFrame, line: int) -> str:
    size = sizes["size"]
    near = sizes.stand_for[(size >= line / 2) & (size < 2 * line)].sum() / sizes.stand_for.sum()
    around = f"within a factor of two of the line at {line:,} cases"
    if near > 0.02:
        return (
            f"{percent(near)} of outbreaks end {around}, so the chance of an epidemic depends on where it is"
            " drawn."
        )
    return f"{'Few' if near else 'No'} outbreaks end {around}, so its exact place hardly matters."


def ratios_reading(ranks: pd.DataFrame, growth: float) -> str:
    early = ranks[(ranks.cases >= ESTABLISHED_CASES) & (ranks.cumulative < 0.05)]
    if early.empty:
        return (
            f"No generation has {ESTABLISHED_CASES} cases before 5% are infected, so the ratio is mostly"
            f" chance. Its exact early value, {R01}, is {number(growth, 2)}."
        )
    return (
        f"With {ESTABLISHED_CASES} cases or more in a generation, and before 5% are infected, the median"
        f" ratio is {number(early.ratio.median(), 2)}, beside an exact {R01} of {number(growth, 2)}."
    )


def course_reading(ranks: pd.DataFrame, line: int) -> str:
    ends = ranks.groupby("outbreak").last()
    text = (
        f"Each line is one simulated outbreak of {line:,} cases or more."
        if ranks.epidemic.all()
        else f"None of these outbreaks reached {line:,} cases. They are the largest."
    )
    if ends.ratio.any():
        return f"{text} Some go on beyond generation {SHOWN_RANKS}, where the chart stops."
    first, last = ends["rank"].min(), ends["rank"].max()
    return (
        f"{text} They end"
        f" {f'at generation {first}' if first == last else f'between generations {first} and {last}'}."
    )


def check_reading(name: str, row: pd.Series) -> str:
    simulated, error, epn, scatter = (float(row[name + part]) for part in ("", "_se", "_epn", "_epn_se"))
    opening = f"At ⟨T⟩ = {significant(row['T'])}"
    if np.isnan(simulated):
        return f"{opening}, none of these simulations was an epidemic, so they give no size."
    text, both = f"{opening}, one percolation network gives {chance(epn, scatter)}", np.hypot(error, scatter)
    if row.no_giant:
        return f"{text}, but it has no giant component, so that says nothing about epidemics."
    if exceeds_noise(simulated - epn, both):
        return f"{text}, further from these simulations than chance explains."
    if not Z95 * both <= _TELLING:
        return f"{text}. That is too uncertain to show whether it agrees with the simulations."
    return f"{text}, and agrees with these simulations within error."
