"""The engine beside its baselines: `python -m benchmarks.engine [PART ...]`. Run it on an idle machine."""

import multiprocessing
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

import clusterepi as ce
from benchmarks import baselines
from clusterepi.analyses.levels import default_grid
from clusterepi.disease.scenarios import SCENARIOS, AllOrNone
from clusterepi.network.census import pair_census
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import edge_list
from clusterepi.study.catalogue import parse_study
from clusterepi.study.networks import NetworkFacts
from clusterepi.study.result import Result
from clusterepi.study.run import STAGED_CONTACTS, Run
from clusterepi.study.running import answer
from clusterepi.study.study import Study

CITY = 1_600_000


@cache
def town(people: int, weighted: bool = True) -> ce.Network:
    """The synthetic town with shuffled ids, so that neighbours do not lie together in memory."""
    if not weighted:
        return town(people).unweighted()
    built = ce.generate_network(people=people)
    assert built.weights is not None
    (low, high, arcs), ids = edge_list(built), np.random.default_rng(0).permutation(people)
    return ce.Network.from_edges(ids[low], ids[high], built.weights[arcs], n=people)


@cache
def grid() -> np.ndarray:
    """Forty points spread as the town's default grid is: from 0 to 1, and dense at the threshold."""
    default = default_grid(degrees_of(town(50_000)))
    return np.interp(np.linspace(0, len(default) - 1, 40), np.arange(len(default)), default)


def seconds(work: Callable[[ce.Network], object], network: ce.Network, repeats: int = 3) -> float:
    """The median time. Each run gets a copy of the network that remembers nothing."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work(replace(network))
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def curve_seconds(network: ce.Network, scenario: str) -> float:
    return seconds(lambda copy: ce.percolate(copy, grid(), scenario, replicates=1), network)


@cache
def loop_seconds(people: int, weighted: bool, scenario: str) -> float:
    return baselines.scipy_loop_seconds(
        town(people, weighted), grid(), scenario, 1 if scenario == "homogeneous" else 4
    )


def report(work: str, ours: float, baseline: float, target: float) -> None:
    print(f"| {work} | {ours:.3g} s | {baseline:.3g} s | {baseline / ours:,.1f}× | {target:,}× |", flush=True)


def curve() -> None:
    for people, target in ((200_000, 15), (CITY, 40)):
        ours = curve_seconds(town(people, False), "homogeneous")
        report(f"curve, {people:,}, homogeneous", ours, loop_seconds(people, False, "homogeneous"), target)


def scenarios() -> None:
    for weighted in (False, True):
        for name, scenario in SCENARIOS.items():
            if not (isinstance(scenario, AllOrNone) if weighted else name == "homogeneous"):
                ours = curve_seconds(town(CITY, weighted), name)
                report(
                    f"curve, {name}{', weighted' * weighted}", ours, loop_seconds(CITY, weighted, name), 20
                )


def eon() -> None:
    network = town(100_000, False)
    each = baselines.eon_seconds_per_point(network, grid()[[5, 15, 25, 35]].tolist())
    report(
        "curve, 100,000, against EoN (4 points timed)",
        curve_seconds(network, "exponential-period"),
        40 * each,
        1000,
    )


def graph_tool() -> None:
    python, network = "/usr/bin/python3", town(CITY, False)
    if (
        not Path(python).exists()
        or subprocess.run([python, "-c", "import graph_tool"], capture_output=True).returncode
    ):
        print("  graph-tool is not installed (Debian's python3-graph-tool), so it is left out.")
        return
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder, "pairs.npy"), np.column_stack(edge_list(network)[:2]))
        script = Path(__file__).with_name("graph_tool_curve.py")
        baseline = float(subprocess.run([python, "-I", script, path], capture_output=True, check=True).stdout)
    report("curve, 1,600,000, against graph-tool", curve_seconds(network, "homogeneous"), baseline, 1)


def census() -> None:
    network, found = town(CITY, False), []
    baseline = seconds(lambda copy: found.append(baselines.blocked_census(copy)), network, repeats=1)
    ours = pair_census(network)
    assert np.array_equal(2 * ours.pairs[0], found[0][:, ours.common])
    report("pair census", seconds(pair_census, network), baseline, 6)


def explore() -> None:
    for weighted in (False, True):
        (small_time, small_memory, _), (city_time, memory, error) = (
            _explore_alone(people, weighted) for people in (CITY // 10, CITY)
        )
        report(
            f"whole Explore result{', weighted' * weighted}",
            city_time,
            loop_seconds(CITY, weighted, "homogeneous"),
            3,
        )
        print(
            f"  peak {memory / 1e9:.2f} GB; widest 95% interval of a ratio above 0.5: ±{1.96 * error:.1%};"
            f" from 160,000 people, time ×{city_time / small_time:.1f} and memory"
            f" ×{memory / small_memory:.1f}"
        )


def shapes() -> None:
    leaves, line = np.arange(1, 300_001), np.arange(999_999)
    awkward = {
        "star, 300,000 leaves": lambda: ce.Network.from_edges(0 * leaves, leaves),
        "power law with hubs": lambda: ce.generate_network(
            "configuration", people=1_000_000, degrees="power-law", exponent=2.1, cutoff=40_000
        ),
        "path of a million": lambda: ce.Network.from_edges(line, line + 1),
        "clique of 3,000": lambda: ce.generate_network("cliques", people=3000, clique_size=3000),
        "a million isolated people": lambda: ce.Network.from_edges([], [], n=1_000_000),
    }
    for name, build in awkward.items():
        network = build()
        low, high, _ = edge_list(network)
        weighted = ce.Network.from_edges(low, high, 1 + (low + high) % 7, n=network.n)
        plain, heavy = (seconds(explore_result, each, repeats=1) for each in (network, weighted))
        print(f"  whole Explore result, {name}: {plain:.1f} s, or {heavy:.1f} s with weights", flush=True)


def explore_result(network: ce.Network, points: str | None = None) -> Result:
    class OnThisNetwork(Run):
        def load(self, study: Study, work: float = 1) -> tuple[ce.Network, NetworkFacts]:
            self.staged = network.m * work > STAGED_CONTACTS
            return network, NetworkFacts(title="", summary="", people=network.n, contacts=network.m)

    return answer(parse_study({"grid": points}), OnThisNetwork())


def _explore_alone(people: int, weighted: bool) -> tuple[float, int, float]:
    """Seconds, peak bytes and the largest relative error of a ratio, from a process of its own."""
    network = town(people, weighted)
    arrays = {
        name: array
        for name in ("indptr", "indices", "weights")
        if (array := getattr(network, name)) is not None
    }
    with tempfile.TemporaryDirectory() as folder, multiprocessing.get_context("spawn").Pool(1) as pool:
        np.savez(path := Path(folder) / "town.npz", **arrays)
        return pool.apply(_explore_file, (path, " ".join(map(str, grid()))))


def _explore_file(path: Path, points: str) -> tuple[float, int, float]:
    explore_result(town(100))
    network = ce.Network(**np.load(path))
    start = time.perf_counter()
    results = explore_result(network, points).tables["results"]
    elapsed = time.perf_counter() - start
    error = max(
        (results[f"{name}_se"] / results[name])[results[name] > 0.5].max()
        for name in results.filter(regex=r"^R0(1|_\d)$")
    )
    peak = next(
        line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM")
    )
    return elapsed, 1024 * int(peak.split()[1]), error


PARTS = {part.__name__: part for part in (curve, eon, graph_tool, census, explore, scenarios, shapes)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no part {unknown.pop()!r}. Choose from {', '.join(PARTS)}.")
    explore_result(town(100))  # Loads the kernels.
    print("| work | clusterepi | baseline | ratio | target |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
