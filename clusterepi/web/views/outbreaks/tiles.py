"""The Outbreaks page's headline numbers: of the risk, and of an epidemic's pace."""

import pandas as pd

from clusterepi.study.questions.outbreaks.result import Risk
from clusterepi.study.questions.outbreaks.summaries import spread_of
from clusterepi.study.result import Outcome
from clusterepi.web.blocks import Tile, Tiles
from clusterepi.web.views.outbreaks.text import ONE_IN_TWENTY, decimals_for_count, rounded
from clusterepi.web.views.shared.chances import chance_label
from clusterepi.wording import Z95, decimals_for, margin, number, percent, percent_margin, significant

_MEDIAN = 0.5
_NEARLY_ALWAYS = 0.9
_LONGEST_BESIDE = 12  # Characters of an interval that can stand beside its number.
_ROUNDED_FROM = 1000  # Cases.
_FEWEST_FOR_A_RANGE = 10  # Outbreaks.


def risk_tiles(risk: Risk, line: int) -> Tiles:
    P = risk.outcome.P_direct
    probability = Tile(
        label=chance_label(line),
        value=percent(P),
        detail=f"{_cases(line)} or more",
        term="probability",
        error=percent_margin(risk.outcome.P_direct_se),
    )
    of_median = "Of all outbreaks"
    if _MEDIAN <= P < _NEARLY_ALWAYS:  # The median is then a major outbreak, which hides the minor ones.
        of_median = f"But {percent(1 - P)} stay under {line:,}"
    return Tiles(
        [
            probability,
            _percentile_tile(risk, _MEDIAN, "Median size", of_median),
            _percentile_tile(risk, ONE_IN_TWENTY, "95th percentile", "One in twenty reaches it"),
            _mean_tile(risk.outcome),
        ]
    )


def pace_tiles(peaks: pd.DataFrame, line: int) -> Tiles:
    def tile(label: str, column: str, detail: str = "", term: str | None = None) -> Tile:
        if (spread := spread_of(peaks, column)) is None:
            return Tile(label, "–", "Too few cases follow the introductions", term)
        decimals = decimals_for_count(spread.mean)
        if spread.outbreaks >= _FEWEST_FOR_A_RANGE:
            extent = f"Nine in ten from {number(spread.low, decimals)} to {number(spread.high, decimals)}"
        else:
            extent = f"From {spread.outbreaks} only"
        error = margin(spread.mean_se, decimals)
        return Tile(label, number(spread.mean, decimals), detail or extent, term, error)

    return Tiles(
        [
            tile(
                "Generation time, days",
                "generation_days",
                detail="From a case to those it infects",
                term="generation-time",
            ),
            tile(
                "Early doubling time, days",
                "doubling_days",
                detail=f"From {(line + 1) // 2:,} cases to {line:,}",
            ),
            tile("Peak prevalence", "peak_prevalence"),
            tile("Day of the peak", "peak_day"),
            tile("Day of the last recovery", "last_day"),
        ]
    )


def _percentile_tile(risk: Risk, share: float, label: str, detail: str) -> Tile:
    """The size that this share of outbreaks reach."""
    size, low, high = map(rounded, risk.size_reached_by(share))
    if risk.has_range:
        weak = significant(rounded(risk.size_reached_by(share, "low")[0]))
        strong = significant(rounded(risk.size_reached_by(share, "high")[0]))
        if weak != strong:
            detail = f"Transmissibility range: {weak} to {strong}"
    interval = f"{significant(low)} to {significant(high)}" if low < high else ""
    if len(interval) > _LONGEST_BESIDE:
        return Tile(label, _cases(size), f"95% interval {interval}. {detail}", term="risk")
    return Tile(label, _cases(size), detail, term="risk", error=interval)


def _mean_tile(outcome: Outcome) -> Tile:
    if outcome.cases < _ROUNDED_FROM:
        decimals = decimals_for(outcome.cases_se, 1)
        mean = number(outcome.cases, decimals)
        error = margin(outcome.cases_se, decimals)
    else:
        mean = number(rounded(outcome.cases), 0)
        error = f"± {rounded(Z95 * outcome.cases_se, digits=2):,}"
    return Tile("Mean size", f"{mean} cases", "Over minor and major outbreaks", error=error)


def _cases(count: int) -> str:
    return "1 case" if count == 1 else f"{count:,} cases"
