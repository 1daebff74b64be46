"""How well fits are calibrated, and what they cost: `python -m benchmarks.fitting [OUTBREAKS]`.

Outbreaks are simulated on the real primary school if CLUSTEREPI_REAL_DATA is set, and else on the synthetic
one. As with those that people bring, only outbreaks of ten cases or more are fitted.
"""

import os
import sys
import time
from collections.abc import Iterator
from functools import cache
from itertools import cycle, islice
from pathlib import Path

import numpy as np
import pandas as pd

import clusterepi as ce
from clusterepi.analyses.fit import dated_estimates, draw_weights, fit_final_size
from clusterepi.fitting.model import FEW_CASES, FittedModel
from clusterepi.fitting.network_test import NetworkTest
from clusterepi.fitting.sampler import run_chains
from clusterepi.fitting.state import data_of
from clusterepi.kernels.hashing import stream_keys
from clusterepi.simulation.engine import Simulator

COURSE = ce.Course(latent=3, infectious=5, shape=4)
TRUTHS = (0.018, 0.022, 0.026, 0.03)
CASES_SO_FAR = 20  # Dates are fitted on the day that so many have fallen ill, or at the end.
MAX_COST = 10


def outbreaks(network: ce.Network, truths: tuple[float, ...]) -> Iterator[tuple[float, np.ndarray]]:
    """The true ⟨T⟩, and everyone's day of onset from the first."""
    keys = iter(stream_keys(0, "calibration", 100_000)[:, None])
    simulators = {T: Simulator.of(network, T, course=COURSE) for T in truths}
    for T in cycle(truths):
        found = simulators[T].in_days(next(keys), keep=True)
        while found.sizes[0] < FEW_CASES:
            found = simulators[T].in_days(next(keys), keep=True)
        days = np.full(network.n, np.nan)
        days[found.cases] = np.floor(found.times[:, 1])
        yield T, days - np.nanmin(days)


def calibration(network: ce.Network, count: int, truths: tuple[float, ...] = TRUTHS) -> dict[str, float]:
    """The shares of 90% intervals that cover the truth, and of network tests that are a false alarm."""
    model = FittedModel(network, ce.Scenario(), COURSE, seen=1)
    by_size = cache(lambda cases: fit_final_size(model, cases, seed=0).estimates.iloc[0])
    rows = []
    for seed, (T, days) in enumerate(islice(outbreaks(network, truths), count)):
        in_order = np.sort(days[np.isfinite(days)])
        now = in_order[CASES_SO_FAR - 1] + 1 if len(in_order) >= CASES_SO_FAR else in_order[-1] + 25
        known = np.where(days < now, days, np.nan)
        chains = run_chains(data_of(model, known, now), seed)
        weights = draw_weights(model, chains, int(np.isfinite(known).sum()), seed)
        sized, dated = by_size(len(in_order)), dated_estimates(model, chains, weights).iloc[0]
        unrelated = np.random.default_rng(10_000 + seed).permutation(known)
        rows.append(
            {
                "final size": sized.T_low <= T <= sized.T_high,
                "dates": dated.T_low <= T <= dated.T_high,
                "false alarms": NetworkTest(model, unrelated, COURSE, seed).p_value() <= 0.05,
            }
        )
    return pd.DataFrame(rows).mean().to_dict()


def cost() -> float:
    """The Cases page against the Outbreaks page, on the synthetic school, at a ⟨T⟩ that neither has seen."""
    seconds = {}
    for analysis in ("cases", "outbreaks"):
        ce.run_study({"analysis": analysis, "network": "school", "T": 0.03})
        start = time.perf_counter()
        ce.run_study({"analysis": analysis, "network": "school", "T": 0.027})
        seconds[analysis] = time.perf_counter() - start
    return seconds["cases"] / seconds["outbreaks"]


def main(count: int = 200) -> int:
    real = os.environ.get("CLUSTEREPI_REAL_DATA")
    school = ce.read_network(Path(real, "primaryschool.csv.gz")) if real else ce.generate_network("school")
    shares = calibration(school, count)
    print(f"of {count} outbreaks: " + ", ".join(f"{name} {share:.1%}" for name, share in shares.items()))
    print(f"a fit costs {(ratio := cost()):.1f} times an Outbreaks study")
    return int(ratio > MAX_COST or not all(0.85 <= shares[name] <= 0.95 for name in ("final size", "dates")))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
