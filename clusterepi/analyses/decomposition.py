"""Why the unclustered prediction is off: a ladder of models from theory to the real network."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from clusterepi.analyses.null_models import Chain, NullModels, Rewiring
from clusterepi.analyses.point import OUTCOMES, affordable, calibrate_point
from clusterepi.analyses.statistics import student
from clusterepi.disease.scenarios import AllOrNone, Scenario
from clusterepi.disease.transmission import Transmission, calibrate
from clusterepi.epn.percolation import lacks_giant, standard_error
from clusterepi.errors import check_count
from clusterepi.kernels.compiled import in_threads, in_turn
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.network.rewiring import Keep, shortest_run
from clusterepi.progress import Progress, silent
from clusterepi.theory.branching import Tree, classes_of

# What each of the six rungs adds to the one before.
CAUSES = ("theory", "heterogeneity", "finite-size", "degree-correlations", "clustering", "weights")
NOISE_CONFIDENCE = 0.99  # Several steps are judged at once, so each must stand further out than 95%.
_KEEPS: tuple[Keep, Keep] = ("degrees", "degree-pairs")
_MOST_REWIRINGS = 24
# Work is counted in the multiplications of the weighted sum over paths.
_BUDGET, _SWAP_COST, _CENSUS_COST = 2.5e9, 80, 3
_CONTACTS_FOR_THREADS = 5000


@dataclass(frozen=True)
class Decomposition:
    """While it is being climbed, the rungs that are still to come hold NaN."""

    steps: pd.DataFrame
    direct: pd.DataFrame  # `steps` for P and A, counting every outbreak that reaches the line.
    mixing: pd.DataFrame  # The chains' traces: keep, rewiring, swaps_per_contact, original_share, mixed.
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
    """Split the gap between the unclustered prediction and the network into its causes.

    Six models lead from one to the other: (1) the prediction for people who are all alike, (2) that for
    the scenario, with its groups and immunity, (3) the network rewired with degrees kept, (4) rewired with
    the degrees at both ends of each contact kept, (5) the real contacts with shuffled weights, and (6) the
    real network. Another order would split the gap differently.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    T : float
        The mean transmissibility ⟨T⟩: the chance that a case infects a given contact, from 0 to 1.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.
    rewirings : int, optional
        How many random networks to make for each step, 2 or more. By default it suits the network's size.
    replicates : int, optional
        How many epidemic percolation networks (EPNs) to average on each of those. By default it suits the
        network's size.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.

    Returns
    -------
    DataFrame
        A row for each `outcome` (P, A or R01) and `step`. `value` is the outcome in that model, and `change`
        is what the step's `cause` adds, so the changes sum to the gap. Both have `_se`. `exceeds_noise` says
        that a change is beyond `noise`, which also allows for how one random network differs from the next.
        `why_zero` explains steps that cannot differ.

    References
    ----------
    J. C. Miller (2009). Spread of infectious disease through clustered populations. J. R. Soc. Interface
    6, 1121–1134.

    Examples
    --------
    >>> from clusterepi.network.generators import cliques
    >>> steps = gap_causes(cliques(100, 5), 0.6, rewirings=4, replicates=5).query("outcome == 'P'")
    >>> steps.cause[steps.change.abs().idxmax()]
    'clustering'
    """
    return decompose(net, calibrate_point(net, T, scenario), rewirings, replicates, seed).steps


def decompose(
    network: Network,
    transmission: Transmission,
    rewirings: int | None = None,
    replicates: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
    show: Callable[[Decomposition], None] | None = None,
    line: int | None = None,
) -> Decomposition:
    """`show` gets the ladder each time that more of it is known."""
    asked = None if rewirings is None else check_count("rewirings", rewirings, 2)
    asked_epns = None if replicates is None else check_count("replicates", replicates, 1)
    seeds = stream_keys(seed, "ladder", asked or _MOST_REWIRINGS).tolist()
    progress(0, "Summing over paths of length two")
    rungs, theory = NullModels(network, transmission, line), unclustered_steps(network, transmission)
    traces: list[tuple] = []

    def on_real_contacts(wanted: int) -> np.ndarray:
        epns = asked_epns or max(affordable(network, 2e7, 1, 600) // wanted, 1)
        measured = np.full((wanted, 4, epns, 5), np.nan)
        for run, own_seed in zip(measured, seeds, strict=False):
            run[3] = rungs.real(epns, own_seed)
            run[2] = rungs.shuffled(epns, own_seed) if rungs.weighted else run[3]
        return measured

    def so_far(measured: np.ndarray) -> Decomposition:
        steps = _steps(theory, measured[..., :3], rungs.growth.R01_se, rungs.weighted)
        steps["why_zero"] = [
            _why_zero(*row, transmission) for row in zip(steps.cause, steps.outcome, strict=True)
        ]
        direct = _steps(theory, _direct(measured), 0.0, rungs.weighted).assign(why_zero=steps.why_zero)
        columns = ["keep", "rewiring", "swaps_per_contact", "accepted", "original_share", "mixed"]
        no_giant = bool(lacks_giant(network, *measured[:, -1, :, :2].mean(axis=(0, 1))))
        mixing = pd.DataFrame(traces, columns=columns)
        return Decomposition(
            steps, direct[direct.outcome != "R01"], mixing, len(measured), measured.shape[2], no_giant
        )

    progress(0.1, "Measuring on the real contacts")
    measured = on_real_contacts(asked or _rewirings_in_budget(network, rungs, 2 * shortest_run(network.m)))
    chains, done = [Chain(network, seed, keep) for keep in _KEEPS], 0
    while done < len(measured):
        if show and done not in (1, 2):  # Fewer than three rewirings cannot tell any step from chance.
            show(so_far(measured[:done] if done else measured))
        progress(0.2 + 0.8 * done / len(measured), f"Rewiring the network: {done + 1} of {len(measured)}")
        made = _rewire(chains, done, network.m > _CONTACTS_FOR_THREADS)
        if not done and not asked:  # A chain that is slow to mix leaves time for fewer rewirings.
            wanted = _rewirings_in_budget(network, rungs, sum(each.trace[-1, 0] for each in made))
            measured = measured if 2 * wanted > len(measured) else on_real_contacts(wanted)
        for rung, chain in enumerate(chains):
            rewiring = made.pop(0)
            traces += [
                (chain.keep, done + 1, attempted / max(network.m, 1), int(accepted), share, rewiring.mixed)
                for attempted, accepted, share in rewiring.trace
            ]
            measured[done, rung] = rungs.rewired(rewiring, measured.shape[2], seeds[done])
        done += 1
    return so_far(measured)


def _rewire(chains: list[Chain], number: int, threaded: bool) -> list[Rewiring]:
    return (in_threads if threaded else in_turn)(lambda chain: chain.rewiring(number), chains)


def unclustered_steps(network: Network, transmission: Transmission) -> np.ndarray:
    """P, A and R0,1 on the first two rungs."""
    diseases = calibrate(None, transmission.T).levels[0], transmission.levels[0]
    trees = [Tree(classes_of(network, disease), disease) for disease in diseases]
    first, second = np.array([(tree.P, tree.A, tree.R01) for tree in trees])
    return np.array([first, np.where(np.abs(second - first) < 1e-9, first, second)])  # α has rounding errors.


def _direct(measured: np.ndarray) -> np.ndarray:
    """P, A and R0,1 when every large outbreak counts. A is a ratio of means, linearised, or 0 with none."""
    large, cases = measured[..., 3], measured[..., 4]
    chance = large.mean(axis=(0, 2), keepdims=True)
    chance[chance == 0] = np.inf
    size = cases.mean(axis=(0, 2), keepdims=True) / chance
    return np.stack([large, size + (cases - size * large) / chance, measured[..., 2]], axis=-1)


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
    if disease.people is not None:
        return ""
    if len(disease.infectiousness) == len(disease.susceptibility) == 1:
        return "everyone is alike in this scenario"
    if outcome == "R01":
        return "unclustered R0 depends on ⟨T⟩ alone"
    trait = "infectiousness" if outcome == "P" else "susceptibility"
    return f"everyone has the same {trait}" if len(getattr(disease, trait)) == 1 else ""


def _rewirings_in_budget(network: Network, rungs: NullModels, swaps: float) -> int:
    work = (
        _SWAP_COST * swaps + 2 * _CENSUS_COST * network.n * degrees_of(network).mean_square + rungs.work + 1
    )
    return int(np.clip(_BUDGET / work, 5 if work < _BUDGET else 3, _MOST_REWIRINGS))
