"""Why the unclustered prediction is off: six models that lead from theory to the real network."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from itertools import product

import numpy as np
import pandas as pd

from clusterepi.analyses.null_models import Chain, Column, NullModels, Rewiring
from clusterepi.analyses.point import OUTCOMES, affordable, calibrate_point
from clusterepi.analyses.statistics import student
from clusterepi.disease.scenarios import AllOrNone, Scenario
from clusterepi.disease.transmission import Disease, Transmission, calibrate
from clusterepi.epn.percolation import lacks_giant, standard_error
from clusterepi.errors import check_count
from clusterepi.kernels.compiled import in_threads, in_turn
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.network.rewiring import Keep, shortest_run
from clusterepi.progress import Progress, silent
from clusterepi.theory.branching import Tree, classes_of

# What each of the six models adds to the one before.
CAUSES = ("theory", "heterogeneity", "finite-size", "degree-correlations", "clustering", "weights")
NOISE_CONFIDENCE = 0.99  # Several steps are judged at once, so each must stand further out than 95%.
ROUNDING = 1e-9  # A smaller change is no change.
_THEORY_STEPS = 2  # The first models are calculated, and the rest measured.
_R01 = OUTCOMES.index("R01")
_MIXING_COLUMNS = ["keep", "rewiring", "swaps_per_contact", "accepted", "original_share", "mixed"]
_FEWEST_REWIRINGS = 3  # Fewer cannot tell any step from chance.
_USUAL_FEWEST_REWIRINGS = 5  # Unless one alone exceeds the budget.
_MOST_REWIRINGS = 24
_EPN_ARCS = 2e7  # Drawn for each model, over all rewirings.
_CONTACTS_FOR_THREADS = 5000
_CONTACTS_MEASURED_ON_THREADS = range(25_000, 2_000_000)
# Work is counted in the multiplications of the weighted sum over paths.
_BUDGET = 2.5e9
_SWAP_COST = 80
_CENSUS_COST = 3


class Model(IntEnum):
    """The measured models, in the order of their steps."""

    DEGREES_KEPT = 0
    DEGREE_PAIRS_KEPT = 1
    WEIGHTS_SHUFFLED = 2
    REAL = 3


_REWIRED: dict[Model, Keep] = {Model.DEGREES_KEPT: "degrees", Model.DEGREE_PAIRS_KEPT: "degree-pairs"}


@dataclass(frozen=True)
class Decomposition:
    """The steps from theory to the network. Models that are not yet measured hold NaN."""

    steps: pd.DataFrame
    direct: pd.DataFrame  # `steps` for P and A, counting every major outbreak.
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
    """`show` gets the decomposition so far, before each wait for a rewiring that is not remembered."""
    if rewirings is not None:
        rewirings = check_count("rewirings", rewirings, 2)
    if replicates is not None:
        replicates = check_count("replicates", replicates, 1)
    # A stream's name is part of its seed, so a new name would change released results.
    seeds = stream_keys(seed, "ladder", rewirings or _MOST_REWIRINGS).tolist()
    progress(0, "Summing over paths of length two")
    runs = _Runs(network, transmission, line, seeds, replicates)
    progress(0.1, "Measuring on the real contacts")
    runs.begin(rewirings or runs.affordable(swaps=len(_REWIRED) * shortest_run(network.m)))

    def show_stage() -> None:
        if show and (runs.done == 0 or runs.done >= _FEWEST_REWIRINGS):
            show(runs.decomposition())

    first, second = _REWIRED.values()
    chains = [Chain(network, seed, first, before_making=show_stage), Chain(network, seed, second)]
    while runs.done < runs.planned:
        message = f"Rewiring the network: {runs.done + 1} of {runs.planned}"
        progress(0.2 + 0.8 * runs.done / runs.planned, message)
        rewired = _rewire(chains, runs.done, threaded=network.m > _CONTACTS_FOR_THREADS)
        if runs.done == 0 and rewirings is None:  # A chain that is slow to mix leaves time for fewer runs.
            in_budget = runs.affordable(swaps=sum(each.swaps_attempted for each in rewired))
            if in_budget <= runs.planned / 2:
                runs.begin(in_budget)
        runs.add(rewired)
    return runs.decomposition()


class _Runs:
    """Independent runs of the measured models. Each has its own rewirings, shuffle of weights and EPNs."""

    def __init__(
        self,
        network: Network,
        transmission: Transmission,
        line: int | None,
        seeds: list[int],
        replicates: int | None,
    ) -> None:
        self._network = network
        self._transmission = transmission
        self._seeds = seeds
        self._replicates = replicates
        self._models = NullModels(network, transmission, line)
        self._theory = unclustered_steps(network, transmission)
        self._traces: list[tuple] = []
        # Python's share of a small network's time cannot be split, and a large network needs the memory.
        self._for_each = in_threads if network.m in _CONTACTS_MEASURED_ON_THREADS else in_turn
        self.done = 0

    def affordable(self, swaps: float) -> int:
        """How many runs fit in the budget, if each attempts so many swaps."""
        census = _CENSUS_COST * len(_REWIRED) * self._network.n * degrees_of(self._network).mean_square
        work = _SWAP_COST * swaps + census + self._models.work + 1
        fewest = _USUAL_FEWEST_REWIRINGS if work < _BUDGET else _FEWEST_REWIRINGS
        return int(np.clip(_BUDGET / work, fewest, _MOST_REWIRINGS))

    def begin(self, planned: int) -> None:
        """Plan so many runs, and measure the two models that need no rewiring."""
        self.planned = planned
        self._epns = self._replicates or max(
            affordable(self._network, _EPN_ARCS, fewest=1, most=600) // planned, 1
        )
        self._measured = np.full((planned, len(Model), self._epns, len(Column)), np.nan)
        ways = {Model.REAL: self._models.real}
        if self._models.weighted:
            ways[Model.WEIGHTS_SHUFFLED] = self._models.shuffled

        def measure(task: tuple[int, Model]) -> None:
            run, model = task
            self._measured[run, model] = ways[model](self._epns, self._seeds[run])

        self._for_each(measure, product(range(planned), ways))
        if not self._models.weighted:
            self._measured[:, Model.WEIGHTS_SHUFFLED] = self._measured[:, Model.REAL]

    def add(self, rewired: list[Rewiring]) -> None:
        """Finish the next run. The list is emptied, so that each large network is freed once measured."""
        waiting = {model: rewired.pop(0) for model in _REWIRED}
        for model, keep in _REWIRED.items():
            self._note_mixing(keep, waiting[model])

        def measure(model: Model) -> None:
            seed = self._seeds[self.done]
            self._measured[self.done, model] = self._models.rewired(waiting.pop(model), self._epns, seed)

        self._for_each(measure, _REWIRED)
        self.done += 1

    def _note_mixing(self, keep: str, rewiring: Rewiring) -> None:
        for attempted, accepted, share in rewiring.trace:
            per_contact = attempted / max(self._network.m, 1)
            self._traces.append((keep, self.done + 1, per_contact, int(accepted), share, rewiring.mixed))

    def decomposition(self) -> Decomposition:
        """From the finished runs, or from the real contacts alone before there is one."""
        measured = self._measured[: self.done or self.planned]
        weighted = self._models.weighted
        steps = _steps(self._theory, measured[..., : len(OUTCOMES)], self._models.growth.R01_se, weighted)
        steps["why_zero"] = [
            _why_zero(row.cause, row.outcome, self._transmission) for row in steps.itertuples()
        ]
        direct = _steps(self._theory, _direct(measured), 0.0, weighted).assign(why_zero=steps.why_zero)
        real = measured[:, Model.REAL].mean(axis=(0, 1))
        return Decomposition(
            steps=steps,
            direct=direct[direct.outcome != "R01"],
            mixing=pd.DataFrame(self._traces, columns=_MIXING_COLUMNS),
            rewirings=len(measured),
            replicates=self._epns,
            no_giant=bool(lacks_giant(self._network, real[Column.P], real[Column.A])),
        )


def _rewire(chains: list[Chain], number: int, threaded: bool) -> list[Rewiring]:
    for_each = in_threads if threaded else in_turn
    return for_each(lambda chain: chain.rewiring(number), chains)


def unclustered_steps(network: Network, transmission: Transmission) -> np.ndarray:
    """Unclustered P, A and R0,1: a row for people who are all alike, and a row for the scenario."""

    def predicted(disease: Disease) -> np.ndarray:
        tree = Tree(classes_of(network, disease), disease)
        return np.array([tree.P, tree.A, tree.R01])

    alike = predicted(calibrate(None, transmission.T).levels[0])
    varied = predicted(transmission.levels[0])
    unchanged = np.abs(varied - alike) < ROUNDING  # α has rounding errors.
    return np.array([alike, np.where(unchanged, alike, varied)])


def _direct(measured: np.ndarray) -> np.ndarray:
    """P, A and R0,1 when every major outbreak counts. A is a ratio of means, linearised, or 0 with none."""
    major = measured[..., Column.MAJOR_CHANCE]
    cases = measured[..., Column.MAJOR_CASES]
    chance = major.mean(axis=(0, 2), keepdims=True)
    chance[chance == 0] = np.inf
    size = cases.mean(axis=(0, 2), keepdims=True) / chance
    linearised_size = size + (cases - size * major) / chance
    return np.stack([major, linearised_size, measured[..., Column.R01]], axis=-1)


def _steps(theory: np.ndarray, measured: np.ndarray, growth_se: float, weighted: bool) -> pd.DataFrame:
    """The table of `gap_causes`. `measured` is indexed [run, `Model`, EPN, outcome]."""
    runs = len(measured)
    theory_in_each_run = np.broadcast_to(theory, (runs, *theory.shape))
    values = np.concatenate([theory_in_each_run, measured.mean(axis=2)], axis=1)  # [run, step, outcome]
    changes = np.diff(values, axis=1, prepend=values[:, :1])
    value_se = standard_error(values).round(14)
    change_se = standard_error(changes).round(14)

    # Without weights, shuffling them already gives the real network.
    real_model = Model.REAL if weighted else Model.WEIGHTS_SHUFFLED
    real_step = _THEORY_STEPS + real_model
    # All runs share the real network's sampled sum over paths, so their spread misses its error.
    value_se[real_step:, _R01] = growth_se
    change_se[real_step, _R01] = np.hypot(change_se[real_step, _R01], growth_se)

    # Even a network drawn from the model of the step before would differ from that model's mean.
    by_chance = np.zeros_like(change_se)
    by_chance[_THEORY_STEPS + 1 : real_step + 1] = _variance_between_networks(measured)[:real_model]
    noise = student(runs, NOISE_CONFIDENCE) * np.sqrt(change_se**2 + by_chance)
    change = changes.mean(axis=0)
    return _by_outcome_and_step(
        value=values.mean(axis=0),
        value_se=value_se,
        change=change,
        change_se=change_se,
        noise=noise,
        exceeds_noise=np.abs(change) > noise + ROUNDING,
    )


def _variance_between_networks(measured: np.ndarray) -> np.ndarray:
    """For each model and outcome: the variance between runs, less the part that their EPNs explain."""
    _, _, epns, _ = measured.shape
    within = measured.var(axis=2, ddof=1).mean(axis=0) / epns if epns > 1 else 0
    return np.maximum(measured.mean(axis=2).var(axis=0, ddof=1) - within, 0)


def _by_outcome_and_step(**columns: np.ndarray) -> pd.DataFrame:
    """One long table from arrays that are indexed [step, outcome]."""
    return pd.DataFrame(
        {
            "outcome": np.repeat(OUTCOMES, len(CAUSES)),
            "step": np.tile(np.arange(len(CAUSES)) + 1, len(OUTCOMES)),
            "cause": np.tile(CAUSES, len(OUTCOMES)),
            **{name: values.T.ravel() for name, values in columns.items()},
        }
    )


def _why_zero(cause: str, outcome: str, transmission: Transmission) -> str:
    """Why this step cannot change the outcome, or "" if it can."""
    all_or_none = isinstance(transmission.scenario, AllOrNone)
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
