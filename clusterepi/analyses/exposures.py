"""What a strategy does for each exposure, by direct simulation on common random numbers."""

import math
from dataclasses import dataclass

import numpy as np

from clusterepi.analyses.final_sizes import size_summary, tallied_cases
from clusterepi.disease.interventions import costs
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, Sample, sample_outbreaks

COMPARED = ("cases", "P_direct")


@dataclass(frozen=True)
class Exposures:
    """Outbreak i of any two strategies used the same random numbers."""

    row: dict[str, float]
    # For each name in COMPARED: a value for each outbreak, and the variance of the mean that these leave out.
    paired: dict[str, tuple[np.ndarray, float]]
    by_group: tuple[np.ndarray, np.ndarray] | None  # The mean cases in each, and their standard errors.

    def against(self, other: "Exposures", name: str, column: str) -> dict[str, float]:
        """The mean difference from another strategy in one outcome, as `column` and its `_se`."""
        own, own_variance = self.paired[name]
        theirs, their_variance = other.paired[name]
        gaps = own - theirs
        variance = gaps.var(ddof=1) / len(gaps)
        if gaps.any():  # Identical outbreaks also share what is unknown about them.
            variance += own_variance + their_variance
        return {column: float(gaps.mean()), f"{column}_se": math.sqrt(variance)}


def measure_exposures(
    simulator: Simulator, effort: Effort, line: int, groups: np.ndarray | None = None
) -> Exposures:
    network = simulator.network
    (sample,) = sample_outbreaks(simulator, effort, groups)
    row = size_summary(sample.table, line, network.n)
    del row["epidemics"]
    row |= costs(simulator.strategy, simulator.controls, network)
    row["days_lost"], row["days_lost_se"] = sample.mean(sample.days_lost)
    values = {"cases": sample.sizes, "P_direct": sample.sizes >= line}
    paired = {name: _paired(sample, values[name]) for name in COMPARED}
    return Exposures(row, paired, None if groups is None else tallied_cases(sample))


def _paired(sample: Sample, values: np.ndarray) -> tuple[np.ndarray, float]:
    """Outbreaks that were not all followed to their end share the mean of those that were."""
    values = values.astype(float)
    uncertain = sample.weights != 1
    if not uncertain.any():
        return values, 0.0
    _, error = sample.mean(values)
    values[uncertain] = np.average(values[uncertain], weights=sample.weights[uncertain])
    return values, max(error**2 - values.var(ddof=1) / len(values), 0.0)
