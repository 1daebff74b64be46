"""The paper's view of outbreaks: one drawn on its EPN, ten rank by rank, and one EPN against simulations.

All of it is for one random introduction on summed contacts, which is what an EPN describes.
"""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from clusterepi.analyses.epn_picture import epn_tables
from clusterepi.analyses.outbreaks import epidemic_shares, epidemics_by_rank
from clusterepi.analyses.point import affordable
from clusterepi.analyses.statistics import widened
from clusterepi.disease.start import Start
from clusterepi.disease.transmission import transmissibility_cap
from clusterepi.epn.percolation import giant_shares, lacks_giant
from clusterepi.errors import InputError
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.network.sampling import neighbourhood, subnetwork
from clusterepi.simulation.sampling import Effort, major_outbreak_threshold, sample_outbreaks
from clusterepi.study.disease_choice import STRENGTH_FIELDS
from clusterepi.study.memory import remembered
from clusterepi.study.model import Model
from clusterepi.study.networks import build_network
from clusterepi.study.questions.outbreaks.result import Drawing, Drawn, EpnCheck
from clusterepi.study.record import Record, Table, stacked
from clusterepi.study.run import Run
from clusterepi.study.start_choice import START_FIELDS
from clusterepi.theory.r01 import kept_r01_curve
from clusterepi.theory.unclustered import epidemic_threshold, unclustered_curve

_MOST_PEOPLE_DRAWN = 150
_MOST_CONTACTS_DRAWN = 2500
_PEOPLE_IN_A_STAND_IN = 70
_SCALABLE_KINDS = ("town", "configuration", "triangles")
_GRID_MULTIPLES = (0.5, 1, 1.25, 1.5, 2, 2.5, 3, 4)  # Of the unclustered epidemic threshold.
_LARGEST_GRID_UNIT = 0.4
_TOO_CLOSE = 0.05  # A point of the grid that is relatively nearer to the study's own ⟨T⟩ gives way to it.
_THEORY_POINTS = 61
_AT_OWN_LEVEL = Effort(work=2e8, fewest=12)
_ON_THE_GRID = Effort(work=2.5e7, fewest=5)
_RANKS_SHARE = 0.2  # Of the check's progress.


class Comparison(Record):
    """P and A from simulations, one EPN and the unclustered prediction; and the simulated sizes."""

    results: Table
    sizes: Table


def predicted(model: Model) -> pd.DataFrame:
    """The unclustered prediction at the study's ⟨T⟩, which stands in for the comparison's `results`."""
    theory = unclustered_curve(degrees_of(model.network), model.transmission())
    return pd.DataFrame({"T": model.T, "P_unclustered": theory.P, "A_unclustered": theory.A})


def check(model: Model, simulations: int, run: Run, start: float) -> tuple[EpnCheck, pd.DataFrame]:
    """The check and the `results` of its comparison. It fills the progress from `start`."""
    network, transmission = model.network, model.transmission()
    run.progress(start, "Following epidemics rank by rank")
    drawing = _drawing(model)
    keys = stream_keys(model.study.seed, "outbreaks", simulations)
    ranks = epidemics_by_rank(network, transmission.levels[0], keys)
    growth = kept_r01_curve(network, transmission).iloc[0]

    ranks_done = start + _RANKS_SHARE * (1 - start)
    run.progress(ranks_done, "Checking one percolation network against simulations")
    on_grid, at_own_level = run.side_by_side(
        ranks_done,
        1,
        lambda _: _compare_on_grid(model, simulations),
        lambda _: compare(model, np.array([model.T]), replace(_AT_OWN_LEVEL, outbreaks=simulations)),
    )
    results = _joined(on_grid.results, at_own_level.results, model.T)
    smooth = np.linspace(0, results["T"].max(), _THEORY_POINTS)
    found = EpnCheck(
        drawing=drawing,
        ranks=ranks,
        sizes=_joined(on_grid.sizes, at_own_level.sizes, model.T),
        theory=unclustered_curve(degrees_of(network), model.transmission(smooth)),
        R01=growth["R01"],
        R01_se=growth["R01_se"],
        default_line=major_outbreak_threshold(network),
        epns=affordable(network),
    )
    return found, results


def compare(model: Model, grid: np.ndarray, effort: Effort) -> Comparison:
    network = model.network
    simulator = replace(model.simulator(grid), start=Start()).on_contacts("summed")
    transmission = simulator.transmission
    by_level = {}
    for level, T in enumerate(transmission.T):
        # Each ⟨T⟩ of a grid has outbreaks of its own, so that the points scatter independently.
        purpose = f"outbreaks {level}" if len(grid) > 1 else "outbreaks"
        at_level = replace(simulator, transmission=transmission.part(level, level + 1))
        by_level[T] = sample_outbreaks(at_level, effort, purpose=purpose)[0].table
    sizes = stacked(by_level, "T")

    # The first EPN is the one compared. The rest only show how far one scatters.
    shares = giant_shares(network, transmission, affordable(network), model.study.seed)
    P, A = shares[0]
    P_se, A_se = widened(shares.std(axis=0, ddof=1), len(shares))
    theory = unclustered_curve(degrees_of(network), transmission)
    results = epidemic_shares(sizes, major_outbreak_threshold(network), network.n).assign(
        P_epn=P,
        P_epn_se=P_se,
        A_epn=A,
        A_epn_se=A_se,
        no_giant=lacks_giant(network, P, A),
        P_unclustered=theory.P,
        A_unclustered=theory.A,
    )
    return Comparison(results=results, sizes=sizes)


def _compare_on_grid(model: Model, simulations: int) -> Comparison:
    """The grid does not depend on the disease's strength, so it is remembered across strengths."""
    network = model.network
    unit = min(epidemic_threshold(degrees_of(network)), _LARGEST_GRID_UNIT)
    levels = [float(f"{multiple * unit:.2g}") for multiple in _GRID_MULTIPLES]
    grid = np.unique(np.minimum(levels, transmissibility_cap(network, model.scenario())))
    key = ["check", model.key(*STRENGTH_FIELDS, *START_FIELDS, "timing"), simulations]
    effort = replace(_ON_THE_GRID, outbreaks=simulations)
    return remembered(network, key, Comparison, partial(compare, model, grid, effort))


def _joined(on_grid: pd.DataFrame, at_own_level: pd.DataFrame, T: float) -> pd.DataFrame:
    apart = on_grid[abs(on_grid["T"] - T) > _TOO_CLOSE * T]
    return pd.concat([apart, at_own_level]).sort_values("T", kind="stable", ignore_index=True)


def _drawing(model: Model) -> Drawing:
    network, drawn = _drawable_network(model)
    T, scenario = model.T, model.scenario()
    if drawn != "whole":
        if excess := degrees_of(network).mean_excess:
            T = T * degrees_of(model.network).mean_excess / excess
        present = network.grouping.names if network.grouping else ()
        groups = {name: scenario.groups[name] for name in scenario.groups if name in present}
        try:
            scenario = scenario.changed(groups=groups)
            cap = transmissibility_cap(network, scenario)
        except InputError:  # Those drawn are all immune, or cannot infect.
            scenario = scenario.changed(groups=None, immune=0)
            cap = transmissibility_cap(network, scenario)
        T = min(T, cap)
    people, contacts = epn_tables(network, T, scenario, model.study.seed)
    return Drawing(drawn_people=people, drawn_contacts=contacts, drawn=drawn, T=T)


def _drawable_network(model: Model) -> tuple[Network, Drawn]:
    network, study = model.network, model.study
    if network.n <= _MOST_PEOPLE_DRAWN and network.m <= _MOST_CONTACTS_DRAWN:
        return network, "whole"
    if study.network.kind in _SCALABLE_KINDS and not study.network.needs_a_file:
        with suppress(InputError):  # Its degrees may need more people.
            small, _ = build_network(study.network.model_copy(update={"people": _PEOPLE_IN_A_STAND_IN}))
            return (small if study.weighted else small.unweighted()), "kind"
    neighbours = np.sort(neighbourhood(network, _PEOPLE_IN_A_STAND_IN, study.seed))
    return subnetwork(network, neighbours), "part"
