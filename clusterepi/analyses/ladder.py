"""Why the unclustered prediction is off: a ladder of models from theory to the real network."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from clusterepi.analyses.point import OUTCOMES, affordable, calibrate_point, student
from clusterepi.compiled import in_threads
from clusterepi.disease.scenarios import AllOrNone, Scenario
from clusterepi.disease.transmission import Transmission, calibrate
from clusterepi.epn.percolation import giant_shares, lacks_giant, standard_error
from clusterepi.errors import check_count
from clusterepi.hashing import stream_keys
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.network.rewiring import Keep, Rewired, rewired, shuffled_weights
from clusterepi.network.weights import UNWEIGHTED, weight_table
from clusterepi.progress import Progress, silent
from clusterepi.theory.r01 import r01_curve
from clusterepi.theory.unclustered import unclustered_curve
from clusterepi.theory.weighted_paths import EXACT_WORK, PATH_COST

# What each of the six rungs adds to the one before.
CAUSES = ("theory", "heterogeneity", "finite-size", "degree-correlations", "clustering", "weights")
NOISE_CONFIDENCE = 0.99  # Several steps are judged at once, so each must stand further out than 95%.
_KEEPS: tuple[Keep, Keep] = ("degrees", "degree-pairs")
_MOST_REWIRINGS = 24
# Work is counted in the multiplications of the weighted sum over paths.
_BUDGET, _SWAP_COST, _CENSUS_COST, _CHEAP_SUM = 2.5e9, 80, 3, 5e6


@dataclass(frozen=True)
class Ladder:
    steps: pd.DataFrame
    mixing: pd.DataFrame  # Each chain's trace: keep, rewiring, swaps_per_contact, original_share, mixed.
    rewirings: int
    replicates: int  # EPNs on each network.
    no_giant: bool  # On the real network.


def gap_causes(
    net: Network,
    T: float,
    scenario: str | Scenario = "homogeneous",
    rewirings: int | None = None,
    replicates: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """Split the gap between unclustered theory and the network: a row for each outcome and step.

    The six steps are homogeneous theory, theory with the scenario, the network rewired with degrees kept,
    rewired with the degrees at both ends of each contact kept, the real contacts with shuffled weights,
    and the real network. `value` is P, A or R01 there, and `change` is what that step's `cause` adds, so
    the changes sum to the gap. The split depends on this order.

    Errors come from `rewirings` independent networks a step, with `replicates` EPNs on each; None suits
    them to the network's size. `exceeds_noise` says that a change is beyond `noise`, which also allows for
    how one random network differs from the next. `why_zero` explains steps that cannot differ.

    >>> from clusterepi.network.generators import cliques
    >>> steps = gap_causes(cliques(100, 5), 0.6, rewirings=4, replicates=5).query("outcome == 'P'")
    >>> steps.cause[steps.change.abs().idxmax()]
    'clustering'
    """
    return climb(net, calibrate_point(net, T, scenario), rewirings, replicates, seed).steps


def climb(
    network: Network,
    transmission: Transmission,
    rewirings: int | None = None,
    replicates: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Ladder:
    wanted = None if rewirings is None else check_count("rewirings", rewirings, 2)
    epns = None if replicates is None else check_count("replicates", replicates, 1)
    weighted = bool(len(transmission.weights.codes))
    network = network if weighted else network.unweighted()
    seeds = stream_keys(seed, "ladder", wanted or _MOST_REWIRINGS).tolist()
    progress(0, "Summing over paths of length two")
    real_growth = r01_curve(network, transmission).iloc[0]
    dear_sum = weighted and _weighted_work(network, transmission) > _CHEAP_SUM

    draws: list[list[np.ndarray]] = []
    traces = []
    while len(draws) < (wanted or 1):
        done, own_seed = len(draws), seeds[len(draws)]
        progress(done / (wanted or 1), f"Rewiring the network: {done + 1}" + f" of {wanted}" * bool(wanted))
        chains = _rewire_both_ways(network, own_seed)
        traces += [_trace(chain, keep, done) for chain, keep in zip(chains, _KEEPS, strict=True)]
        wanted = wanted or _rewirings_in_budget(network, transmission, chains)
        epns = epns or max(affordable(network, 2e7, 1, 600) // wanted, 1)
        progress((done + 0.5) / wanted, f"Measuring on rewiring {done + 1} of {wanted}")
        rungs = [_measure(chains.pop(0).network, transmission, epns, own_seed, dear_sum) for _ in _KEEPS]
        real = _with_growth(giant_shares(network, transmission, epns, own_seed), real_growth.R01)
        shuffled = (
            _measure(shuffled_weights(network, own_seed), transmission, epns, own_seed) if weighted else real
        )
        draws.append([*rungs, shuffled, real])

    measured = np.array(draws)
    steps = _steps(theory_rungs(network, transmission), measured, real_growth.R01_se, weighted)
    steps["why_zero"] = [
        _why_zero(cause, outcome, transmission)
        for cause, outcome in zip(steps.cause, steps.outcome, strict=True)
    ]
    P, A, _ = measured[:, -1].mean(axis=(0, 1))
    mixing = pd.concat(traces, ignore_index=True)
    return Ladder(steps, mixing, len(measured), measured.shape[2], bool(lacks_giant(network, P, A)))


def _rewire_both_ways(network: Network, seed: int) -> list[Rewired]:
    return in_threads(lambda keep: rewired(network, seed, keep), _KEEPS)


def theory_rungs(network: Network, transmission: Transmission) -> np.ndarray:
    """P, A and R0 on the first two rungs."""
    first, second = (
        unclustered_curve(degrees_of(network), each)[["P", "A", "R0"]].to_numpy()[0]
        for each in (calibrate(None, transmission.T), transmission)
    )
    return np.array([first, np.where(np.abs(second - first) < 1e-9, first, second)])  # α has rounding errors.


def _measure(
    network: Network, transmission: Transmission, epns: int, seed: int, average_weights: bool = False
) -> np.ndarray:
    """P, A and R0,1 for each EPN. The weights are the same ones in other places, so α stays."""
    if len(transmission.weights.codes):
        transmission = replace(transmission, weights=weight_table(network))
    # Over all ways of dealing out many weights, the mean R0,1 needs only the far cheaper pair census.
    summed = replace(transmission, weights=UNWEIGHTED) if average_weights else transmission
    growth = r01_curve(network, summed, seed).R01[0]
    return _with_growth(giant_shares(network, transmission, epns, seed), growth)


def _with_growth(shares: np.ndarray, growth: float) -> np.ndarray:
    return np.column_stack([shares[:, :, 0], np.full(len(shares), growth)])


def _steps(theory: np.ndarray, measured: np.ndarray, growth_se: float, weighted: bool) -> pd.DataFrame:
    """`measured` is indexed [rewiring, rung from the third, EPN, outcome]."""
    rewirings, _, epns, _ = measured.shape
    values = np.concatenate([np.broadcast_to(theory, (rewirings, 2, 3)), measured.mean(axis=2)], axis=1)
    changes = np.diff(values, axis=1, prepend=values[:, :1])
    value_se, change_se = standard_error(values).round(14), standard_error(changes).round(14)
    real = 5 if weighted else 4  # From here on, every rewiring shares one sampled sum over paths.
    value_se[real:, 2] = growth_se
    change_se[real, 2] = np.hypot(change_se[real, 2], growth_se)

    # Even a network drawn from a rung's own ensemble differs from that rung's mean.
    within = measured.var(axis=2, ddof=1).mean(axis=0) / epns if epns > 1 else 0
    between = np.maximum(values[:, 2:].var(axis=0, ddof=1) - within, 0)
    by_chance = np.zeros((6, 3))
    by_chance[3 : real + 1] = between[: real - 2]
    noise = student(rewirings, NOISE_CONFIDENCE) * np.sqrt(change_se**2 + by_chance)
    change = changes.mean(axis=0)
    columns = {
        "value": values.mean(axis=0),
        "value_se": value_se,
        "change": change,
        "change_se": change_se,
        "noise": noise,
        "exceeds_noise": np.abs(change) > noise + 1e-9,
    }
    return pd.DataFrame(
        {
            "outcome": np.repeat(OUTCOMES, 6),
            "step": np.tile(np.arange(1, 7), 3),
            "cause": np.tile(CAUSES, 3),
            **{name: table.T.ravel() for name, table in columns.items()},
        }
    )


def _why_zero(cause: str, outcome: str, transmission: Transmission) -> str:
    scenario = transmission.scenario
    all_or_none = isinstance(scenario, AllOrNone)
    if cause == "weights" and not len(transmission.weights.codes):
        return "this scenario ignores weights" if all_or_none else "all contacts weigh the same"
    if cause != "heterogeneity":
        return ""
    disease = transmission.levels[0]
    if len(disease.infectiousness) == len(disease.susceptibility) == 1:
        return "everyone is alike in this scenario"
    if outcome == "R01":
        return "unclustered R0 depends on ⟨T⟩ alone"
    trait = "infectiousness" if outcome == "P" else "susceptibility"
    return f"everyone has the same {trait}" if len(getattr(disease, trait)) == 1 else ""


def _weighted_work(network: Network, transmission: Transmission) -> float:
    kinds = len(transmission.scenario.infectiousness) * len(transmission.scenario.susceptibility)
    return min(network.n * degrees_of(network).mean_square * (kinds + PATH_COST), EXACT_WORK)


def _rewirings_in_budget(network: Network, transmission: Transmission, chains: list[Rewired]) -> int:
    work = _SWAP_COST * sum(chain.trace[-1].attempted for chain in chains) + 1.0
    work += 2 * _CENSUS_COST * network.n * degrees_of(network).mean_square
    if len(transmission.weights.codes):
        work += _weighted_work(network, transmission)
    return int(np.clip(_BUDGET / work, 5 if work < _BUDGET else 3, _MOST_REWIRINGS))


def _trace(chain: Rewired, keep: Keep, rewiring: int) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "keep": keep,
            "rewiring": rewiring + 1,
            "swaps_per_contact": [point.attempted / max(chain.network.m, 1) for point in chain.trace],
            "accepted": [point.accepted for point in chain.trace],
            "original_share": [point.original_share for point in chain.trace],
            "mixed": chain.mixed,
        }
    )
