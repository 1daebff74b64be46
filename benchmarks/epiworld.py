"""The simulator in days beside epiworldpy, on one thread: `python -m benchmarks.epiworld`.

It needs `pip install epiworldpy`. That steps by whole days, so ⟨T⟩ is tuned until mean outbreak sizes match.
The school is the real one if CLUSTEREPI_REAL_DATA is set. Weights are left out, since epiworldpy has none.
"""

import importlib
import os
import resource
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import brentq

import clusterepi as ce
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import edge_list
from clusterepi.simulation.engine import Simulator

COURSE = ce.Course(latent=3, infectious=5, shape=1)
INTRODUCTIONS = 10
DAYS = 150  # epiworldpy runs for so many, which sees its outbreaks to their end.
QUARANTINE = ce.Strategy(isolated=0.8, isolation_delay=3, quarantined=0.5, quarantine_days=7)
LEAST_RATIOS = {"plain": 40, "quarantine": 20}
MAX_GIGABYTES = 1


def peer_model(network: ce.Network, daily_chance: float, kind: str) -> Any:
    models = importlib.import_module("epiworldpy.epimodels")
    disease = ("disease", INTRODUCTIONS / network.n, daily_chance, COURSE.latent, 1 / COURSE.infectious)
    if kind == "plain":
        model = models.ModelSEIR(*disease)
    else:
        model = models.ModelSEIRNetworkQuarantine(
            *disease,
            hospitalization_rate=0,
            hospitalization_period=1,
            days_undetected=QUARANTINE.isolation_delay,
            quarantine_period=int(QUARANTINE.quarantine_days),
            quarantine_willingness=QUARANTINE.quarantined,
            isolation_willingness=QUARANTINE.isolated,
            isolation_period=14,
        )
    low, high, _ = edge_list(network)
    model.agents_from_edgelist(low.tolist(), high.tolist(), network.n, False)
    model.verbose_off()
    return model


def peer_outbreaks(model: Any, count: int) -> tuple[float, float]:
    """The seconds for an outbreak, and its mean size."""
    seconds, sizes = 0.0, []
    for seed in range(count):
        start = time.process_time()
        model.run(DAYS, seed)
        seconds += time.process_time() - start
        counts = model.get_db().get_today_total()["counts"]
        susceptible = [
            count for state, count in zip(model.get_states(), counts, strict=True) if "Susc" in state
        ]
        sizes.append(model.size() - sum(susceptible))
    return seconds / count, float(np.mean(sizes))


def own_outbreaks(network: ce.Network, T: float, kind: str, count: int) -> tuple[float, float]:
    strategy = QUARANTINE if kind == "quarantine" else None
    simulator = Simulator.of(
        network, T, start=ce.Start(cases=INTRODUCTIONS), strategy=strategy, course=COURSE
    )
    keys = stream_keys(0, "benchmark", count)
    simulator.in_days(keys[:1])
    start = time.process_time()
    sizes = simulator.in_days(keys).sizes
    return (time.process_time() - start) / count, float(sizes.mean())


def compare(name: str, network: ce.Network, daily_chance: float, kind: str, count: int) -> bool:
    peer_seconds, size = peer_outbreaks(peer_model(network, daily_chance, kind), count)
    T = brentq(lambda T: own_outbreaks(network, T, kind, count)[1] - size, 0, 0.9, rtol=0.005)
    seconds, own_size = own_outbreaks(network, T, kind, 5 * count)
    ratio = peer_seconds / seconds
    print(f"{name}, {kind}: {ratio:.0f} times as fast, at {own_size:,.0f} cases against {size:,.0f}")
    return ratio >= LEAST_RATIOS[kind]


def main() -> int:
    os.environ["CLUSTEREPI_THREADS"] = "1"
    town = ce.generate_network(people=100_000)
    term = ce.Start(cases=0, per_week=10, weeks=12)
    ce.outbreak_risk(town, 0.15, start=term, strategy=QUARANTINE, course=COURSE, outbreaks=20)
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e9 if sys.platform == "darwin" else 1e6
    )
    print(f"a term of 100,000 people: {gigabytes:.2f} GB")

    real = os.environ.get("CLUSTEREPI_REAL_DATA")
    school = ce.read_network(Path(real, "primaryschool.csv.gz")) if real else ce.generate_network("school")
    met = [gigabytes < MAX_GIGABYTES]
    for kind in LEAST_RATIOS:
        met.append(compare("school", school.unweighted(), 0.01, kind, count=200))
        met.append(compare("town of 100,000", town.unweighted(), 0.04, kind, count=3))
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
