"""Whether it matters when contacts happen: recorded contacts against summed ones."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from clusterepi.disease.start import Start
from clusterepi.disease.strategy import Strategy
from clusterepi.kernels.hashing import stream_keys
from clusterepi.simulation.engine import Simulator
from clusterepi.wording import Z95, exceeds_noise

Verdict = Literal["matters", "matters little", "unclear"]
# Gaps, as shares of the larger value.
_MATTERS = 0.1  # A clear gap above this matters.
_LITTLE = 0.2  # A gap whose whole interval is below this matters little.
_RARE = 0.02  # Below this chance of an epidemic, a relative gap in it means nothing.
_INDEX_CASES = 40_000


def recorded_offspring(simulator: Simulator) -> tuple[float, float]:
    """The mean offspring of a random index case on recorded contacts, and its standard error.

    It falls short of that on summed contacts, since a case may miss all meetings with someone.
    """
    alone = replace(simulator.on_contacts("recorded"), start=Start(), strategy=Strategy())
    offspring = alone.index_offspring(stream_keys(simulator.seed, "index offspring", _INDEX_CASES))
    return float(offspring.mean()), float(offspring.std(ddof=1) / math.sqrt(len(offspring)))


def timing_verdict(summed: Mapping[str, float], recorded: Mapping[str, float]) -> Verdict:
    """From the `size_summary` on each kind of contacts."""
    compared = ["cases"]
    if max(summed["P_direct"], recorded["P_direct"]) > _RARE:
        compared.append("P_direct")
    verdict: Verdict = "matters little"
    for name in compared:
        gap = abs(summed[name] - recorded[name])
        larger = max(summed[name], recorded[name])
        error = math.hypot(summed[f"{name}_se"], recorded[f"{name}_se"])
        if gap > _MATTERS * larger and exceeds_noise(gap, error):
            return "matters"
        if gap + Z95 * error >= _LITTLE * larger:
            verdict = "unclear"
    return verdict
