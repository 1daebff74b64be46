"""The whole distribution of an outbreak's final size, and what is read from it."""

import math

import numpy as np
import pandas as pd

from clusterepi.analyses.point import one_transmissibility
from clusterepi.analyses.statistics import share_error, widened
from clusterepi.disease.course import Course
from clusterepi.disease.membership import grouping_of
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.start import Start
from clusterepi.disease.strategy import Strategy
from clusterepi.errors import check_count
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import ENOUGH, Effort, Sample, mean_of, sample_outbreaks, staged_mean
from clusterepi.wording import Z95

EVERY_SIZE = 2000  # People, up to which the risk curve has a row for each size.
MOST_OUTBREAKS = 10_000_000
_IN_THE_LIBRARY = Effort(work=1e10, stage_work=1e9)
_ALL_TO_THE_END = Effort(work=2e8)
_SOME_TO_THE_END = Effort(work=3e7, fewest=4)


def outbreak_risk(
    net: Network,
    T: float,
    scenario: str | Scenario = "homogeneous",
    *,
    start: Start | None = None,
    strategy: Strategy | None = None,
    course: Course | None = None,
    outbreaks: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """The chance of at least so many cases, index cases included.

    It needs no giant component, so it holds for a ward or a set of households.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    T : float
        The mean transmissibility ⟨T⟩: the chance that a case infects a given contact, from 0 to 1.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.
    start : Start, optional
        The introductions. By default, one person chosen at random.
    strategy : Strategy, optional
        The measures in force. By default, none.
    course : Course, optional
        The latent and infectious periods. Recorded contacts and measures that take days need one.
    outbreaks : int, optional
        How many outbreaks to start. By default, enough for a standard error of 0.005. Beyond half a million
        contacts only some epidemics are then followed to their end, as the errors show.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.

    Returns
    -------
    DataFrame
        `cases`, the chance `at_least` of so many, and its standard error `at_least_se`. There is a row for
        each size from 1 to N, or for spaced sizes beyond 2,000 people.

    Examples
    --------
    >>> risk = outbreak_risk(Network.from_edges([0], [1], n=3), 1, start=Start(ids=[0]))
    >>> risk.at_least.tolist()
    [1.0, 1.0, 0.0]
    """
    simulator = Simulator.of(net, one_transmissibility(T), scenario, start, strategy, course, seed)
    (sample,) = sample_outbreaks(simulator, _effort(outbreaks))
    return risk_curve(sample.table, net.n)


def group_risks(
    net: Network,
    T: float,
    scenario: str | Scenario = "homogeneous",
    *,
    start: Start | None = None,
    strategy: Strategy | None = None,
    course: Course | None = None,
    outbreaks: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """The mean share of each group that is infected.

    The mean is over all introductions, those that come to nothing too.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    T : float
        The mean transmissibility ⟨T⟩: the chance that a case infects a given contact, from 0 to 1.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.
    start : Start, optional
        The introductions. By default, one person chosen at random.
    strategy : Strategy, optional
        The measures in force. By default, none.
    course : Course, optional
        The latent and infectious periods. Recorded contacts and measures that take days need one.
    outbreaks : int, optional
        How many outbreaks to start. By default, enough for a standard error of 0.005. Beyond half a million
        contacts only some epidemics are then followed to their end, as the errors show.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.

    Returns
    -------
    DataFrame
        A row for each `group`: its `people`, immune ones included, the share `infected`, and its standard
        error `infected_se`.

    Examples
    --------
    >>> net = Network.from_edges([0], [1], n=4).with_groups({0: "a", 1: "b", 2: "b", 3: "b"})
    >>> group_risks(net, 1, start=Start(group="a")).infected.round(3).tolist()
    [1.0, 0.333]
    """
    simulator = Simulator.of(net, one_transmissibility(T), scenario, start, strategy, course, seed)
    (sample,) = sample_outbreaks(simulator, _effort(outbreaks), grouping_of(net).codes)
    return group_shares(net, sample)


def _effort(outbreaks: int | None) -> Effort:
    if outbreaks is None:
        return _IN_THE_LIBRARY
    return Effort(check_count("outbreaks", outbreaks, 1, MOST_OUTBREAKS))


def quoted_effort(simulator: Simulator) -> Effort:
    """The effort behind a study's own outcome. Every page takes this one, and so quotes the same figures."""
    arcs = len(simulator.network.indices) + simulator.network.n
    affordable = not simulator.needs_days and arcs * ENOUGH <= _ALL_TO_THE_END.work
    return _ALL_TO_THE_END if affordable else _SOME_TO_THE_END


def group_shares(network: Network, sample: Sample) -> pd.DataFrame:
    """The table of `group_risks`, from a sample that tallied the network's groups."""
    grouping = grouping_of(network)
    mean, error = tallied_cases(sample)
    return pd.DataFrame(
        {
            "group": list(grouping.names),
            "people": grouping.sizes,
            "infected": mean / grouping.sizes,
            "infected_se": error / grouping.sizes,
        }
    )


def tallied_cases(sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    """The mean cases in each group that the sample tallied, and their standard errors."""
    tallies: dict[float, np.ndarray] = {}
    for weight, sums in sample.group_sums:
        tallies[weight] = tallies.get(weight, 0) + sums
    weights = np.array(list(tallies))
    sums, squares = np.stack(list(tallies.values()), axis=1)
    seen = (sample.weights == weights[:, None]).sum(axis=1)
    mean, *variances = staged_mean(sums, squares, seen, weights)
    return mean, np.sqrt(sum(variances))


def risk_curve(sizes: pd.DataFrame, n: int) -> pd.DataFrame:
    """The table of `outbreak_risk`, from a sample's table."""
    cases = np.arange(1, n + 1)
    if n > EVERY_SIZE:
        # The sizes of epidemics lie close together, so they get steps of their own.
        seen = np.quantile(sizes["size"], np.linspace(0, 1, 101), method="nearest")
        spaced = np.concatenate(
            [cases[:100], np.geomspace(100, n, 200), np.linspace(1, n, 101), seen, seen + 1]
        )
        cases = np.unique(np.clip(spaced.round(), 1, n)).astype(int)
    chance, error = chance_of(sizes, cases)
    return pd.DataFrame({"cases": cases, "at_least": chance, "at_least_se": error})


def chance_of(sizes: pd.DataFrame, cases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The chance of at least each number of cases, and its standard error."""
    size, seen, weights = _columns(sizes)
    # Outbreaks that were followed through the same stages of sampling have the same weight.
    stage_weights, stage = np.unique(weights.round(9), return_inverse=True)
    at_size = np.zeros((len(stage_weights), len(size) + 1))  # The last column is for sizes beyond all seen.
    at_size[stage, np.arange(len(size))] = seen
    at_least = at_size[:, ::-1].cumsum(axis=1)[:, ::-1]
    counts = at_least[:, np.searchsorted(size, cases)]
    chance, _, thinning_variance = staged_mean(counts, counts, at_size.sum(axis=1), stage_weights)
    total = seen @ weights
    return np.minimum(chance, 1), np.sqrt(share_error(chance * total, total) ** 2 + thinning_variance)


def size_summary(sizes: pd.DataFrame, line: int, n: int) -> dict[str, float]:
    """P_direct, A_direct and the mean `cases`, each with `_se`, and the `epidemics` seen to their end."""
    size, seen, weights = _columns(sizes)
    (P,), (P_se,) = chance_of(sizes, np.array([line]))
    cases, cases_se = mean_of(size, seen, weights)
    major = size >= line
    epidemics = int(seen[major].sum())
    A = A_se = math.nan
    if epidemics > 0:
        A = float(np.average(size[major], weights=(seen * weights)[major])) / n
    if epidemics > 1:
        _, A_se = mean_of(np.where(major, (size / n - A) / P, 0), seen, weights)
        all_followed = weights.max() < 1 + 1e-9
        if all_followed:
            A_se = float(widened(A_se * math.sqrt(epidemics / (epidemics - 1)), epidemics))
    return {
        "P_direct": float(P),
        "P_direct_se": float(P_se),
        "A_direct": A,
        "A_direct_se": A_se,
        "cases": cases,
        "cases_se": cases_se,
        "epidemics": epidemics,
    }


def direct_curve(
    simulator: Simulator, effort: Effort, line: int, progress: Progress = silent
) -> pd.DataFrame:
    """T, P_direct and A_direct, each with `_se`, at the simulator's levels."""
    samples = sample_outbreaks(simulator, effort, progress=progress)
    table = pd.DataFrame([size_summary(sample.table, line, simulator.network.n) for sample in samples])
    return table.filter(like="_direct").assign(T=simulator.transmission.T)


def size_reached_by(sizes: pd.DataFrame, share: float) -> tuple[int, int, int]:
    """The most cases that this share of outbreaks reach, with the ends of its 95% interval."""
    size = sizes["size"].to_numpy()
    chance, error = chance_of(sizes, size)

    def largest(chances: np.ndarray) -> int:
        reached = np.count_nonzero(chances >= share - 1e-12)
        return int(size[max(reached - 1, 0)])

    return largest(chance), largest(chance - Z95 * error), largest(chance + Z95 * error)


def _columns(sizes: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row's size, the outbreaks seen of that size, and how many outbreaks each of those stands for."""
    size, seen, stand_for = (sizes[name].to_numpy(float) for name in ("size", "outbreaks", "stand_for"))
    return size, seen, stand_for / seen
