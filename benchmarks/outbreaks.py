"""The outbreak engine beside its baselines: `python -m benchmarks.outbreaks [PART ...]`, on an idle machine.

`days` uses the real primary school if CLUSTEREPI_REAL_DATA is set, and the synthetic one otherwise.
"""

import multiprocessing
import os
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import EoN
import networkx as nx
import numpy as np

import clusterepi as ce
from benchmarks.engine import CITY, explore_result, seconds
from clusterepi.analyses.final_sizes import direct_curve
from clusterepi.analyses.levels import default_grid
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import edge_list
from clusterepi.network.timeline import DAY, Timeline
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import major_outbreak_threshold
from clusterepi.study.model import IN_PASSING

COURSE = ce.Course(infectious=4, shape=1)


def direct() -> None:
    def values(network: ce.Network) -> None:
        direct_curve(
            Simulator.of(network, default_grid(degrees_of(network))),
            IN_PASSING,
            major_outbreak_threshold(network),
        )

    for people, repeats in ((50_000, 5), (CITY, 1)):
        network = ce.generate_network(people=people)
        explore_result(ce.generate_network(people=100))
        # The rest of Explore needs the table of weights and the values of α too.
        shared = seconds(lambda copy: Simulator.of(copy, default_grid(degrees_of(copy))), network, repeats)
        own, whole = seconds(values, network, repeats) - shared, seconds(explore_result, network, repeats)
        print(
            f"direct values, {people:,} people: {own:.3g} s beside {whole - own:.3g} s for the rest of"
            f" Explore, so they add {own / (whole - own):.0%} (target: at most 25%)"
        )


def days() -> None:
    folder = os.environ.get("CLUSTEREPI_REAL_DATA")
    school = (
        ce.read_network(Path(folder, "primaryschool.csv.gz")) if folder else ce.generate_network("school")
    )
    assert school.weights is not None
    summed, keys = Simulator.of(school, 0.05, course=COURSE), stream_keys(0, "benchmark", 10_000)
    recorded, (low, high, arcs) = summed.on_contacts("recorded"), edge_list(school)
    disease, graph = summed.transmission.levels[0], nx.Graph()
    graph.add_weighted_edges_from(
        zip(low.tolist(), high.tolist(), school.weights[arcs].tolist(), strict=True)
    )
    rate = (
        disease.alpha
        * disease.infectiousness.values
        @ disease.infectiousness.shares
        / school.weights.max()
        / 4
    )
    rng = np.random.default_rng(0)

    def peer() -> float:
        starts = rng.integers(school.n, size=400).tolist()
        runs = (
            EoN.fast_SIR(graph, rate, 1 / 4, [start], transmission_weight="weight", rng=rng)
            for start in starts
        )
        return float(np.mean([run[3][-1] for run in runs]))

    def mean_size(simulator: Simulator) -> float:
        return simulator.in_days(keys).sizes.mean()

    theirs, their_size = _timed(peer)
    (ours, size), (replayed, replayed_size) = (
        min(_timed(partial(mean_size, each)) for _ in range(3)) for each in (summed, recorded)
    )
    each, their_each = ours / len(keys), theirs / 400
    print(
        f"an outbreak in continuous time: {1e6 * each:.3g} µs ({size:.0f} cases) against"
        f" {1e3 * their_each:.3g} ms in EoN ({their_size:.0f} cases), {their_each / each:.0f}× (target:"
        " 100×)"
    )
    print(
        f"on recorded contacts: {replayed / ours:.2f}× that time ({replayed_size:.0f} cases; target: at most"
        " 3×)"
    )


def records() -> None:
    found = []
    for count in (1_000_000, 10_000_000):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            found.append(pool.apply(_replay, (count,)))
        print(
            f"{count:,} records among 5,000 people, 1,000 outbreaks: {found[-1][0]:.3g} s, peak"
            f" {found[-1][1] / 1e9:.2f} GB"
        )
    print(
        f"ten times the records take {found[1][0] / found[0][0]:.1f}× the time (target: at most 10×, in 2 GB)"
    )


def _replay(count: int) -> tuple[float, int]:
    course, rng = replace(COURSE, contacts="recorded"), np.random.default_rng(0)
    ce.outbreak_risk(ce.generate_network("ward"), 0.05, course=course, outbreaks=9)
    low, high, _ = edge_list(ce.generate_network(people=5000))
    contacts = np.append(np.arange(len(low)), rng.integers(len(low), size=count - len(low))).astype(np.int32)
    timeline = Timeline(contacts, rng.uniform(0, 14 * DAY, count))  # In no order, which is the dear case.
    network = replace(ce.Network.from_edges(low, high, np.bincount(contacts), 5000), timeline=timeline)
    elapsed, _ = _timed(lambda: ce.outbreak_risk(network, 0.15, course=course, outbreaks=1000).at_least.sum())
    return elapsed, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def _timed(work: Callable[[], float]) -> tuple[float, float]:
    start, value = time.perf_counter(), work()
    return time.perf_counter() - start, value


PARTS = {part.__name__: part for part in (days, records, direct)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no part {unknown.pop()!r}. Choose from {', '.join(PARTS)}.")
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
