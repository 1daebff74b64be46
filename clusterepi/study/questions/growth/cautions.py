"""The ways in which the R0 to quote could mislead."""

from clusterepi.study.questions.growth.result import Ratios
from clusterepi.study.result import Outcome
from clusterepi.wording import FEWEST_FOR_AN_EPIDEMIC, chance, percent

_HARDLY_EVER, _NOW_AND_THEN = 0.01, 0.02  # Chances of an epidemic that belie an R0 above 1, and one below.


def finite_size_cautions(ratios: Ratios) -> list[str]:
    if not ratios.is_held_down:
        return []
    reached = percent(min(ratios.share_reached, 1))
    return [
        f"Finite size already lowers early growth: the first case and the next two generations are {reached}"
        " of everyone. In a larger population of the same kind, R₀ could be higher."
    ]


def threshold_cautions(ratios: Ratios, outcome: Outcome, line: int) -> list[str]:
    """Where simulated outbreaks contradict the rule that epidemics need an R0 above 1."""
    if line < FEWEST_FOR_AN_EPIDEMIC:
        return []
    R0 = ratios.R00 if ratios.depleted else ratios.R01
    simulated = f"The chance of {line:,} cases or more is {chance(outcome.P_direct, outcome.P_direct_se)}."
    if R0 > 1 and outcome.P_direct < _HARDLY_EVER:
        return [f"A reproduction number above 1 does not mean epidemics here. {simulated}"]
    if R0 < 1 and outcome.P_direct > _NOW_AND_THEN:
        return [f"A reproduction number below 1 does not rule out epidemics here. {simulated}"]
    return []
