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
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.start import Start
from clusterepi.disease.transmission import calibrate, transmissibility_cap
from clusterepi.epn.percolation import giant_shares, lacks_giant
from clusterepi.errors import InputError
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.network.sampling import neighbourhood, subnetwork
from clusterepi.simulation.sampling import Effort, major_outbreak_threshold, sample_outbreaks
from clusterepi.study.description import INTRODUCTION_FIELDS, Run, Study
from clusterepi.study.disease_choice import STRENGTH_FIELDS
from clusterepi.study.memory import remembered
from clusterepi.study.result import Result, stacked
from clusterepi.theory.r01 import kept_r01_curve
from clusterepi.theory.unclustered import epidemic_threshold, unclustered_curve

DRAWN_WHOLE, DRAWN_CONTACTS, DRAWN_PART = 150, 2500, 70
_THRESHOLDS = (0.5, 1, 1.25, 1.5, 2, 2.5, 3, 4)
# Arcs to spend on finishing epidemics, and the fewest to finish.
_AT_CHOSEN, _ELSEWHERE = (2e8, 12), (2.5e7, 5)


def expected(study: Study, network: Network) -> pd.DataFrame:
    """Theory at the study's ⟨T⟩, which stands in until the measurements come."""
    theory = unclustered_curve(degrees_of(network), calibrate(network, study.settled.T, study.scenario()))
    return theory[["T"]].assign(P_unclustered=theory.P, A_unclustered=theory.A)


def check(study: Study, run: Run, simulations: int) -> None:
    network, tables, facts, T = run.network, run.result.tables, run.result.facts, study.settled.T
    run.progress(0, "Following epidemics rank by rank")
    small, drawn, drawn_T, scenario = _to_draw(study, network)
    tables["drawn_people"], tables["drawn_contacts"] = epn_tables(small, drawn_T, scenario, study.seed)
    chosen = calibrate(network, T, study.scenario())
    tables["ranks"] = epidemics_by_rank(
        network, chosen.levels[0], stream_keys(study.seed, "outbreaks", simulations)
    )
    growth = kept_r01_curve(network, chosen).iloc[0]
    facts.update(
        default_line=major_outbreak_threshold(network),
        drawn=drawn,
        drawn_T=drawn_T,
        R01=growth["R01"],
        R01_se=growth["R01_se"],
    )

    run.progress(0.2, "Checking one percolation network against simulations")
    cap, unit = (
        transmissibility_cap(network, study.scenario()),
        min(epidemic_threshold(degrees_of(network)), 0.4),
    )
    grid = np.unique(np.minimum([float(f"{multiple * unit:.2g}") for multiple in _THRESHOLDS], cap))
    basis = study.basis(*STRENGTH_FIELDS, *INTRODUCTION_FIELDS, "timing"), study.settled.extra_shape
    on_the_grid = partial(_measure, study, network, grid, Effort(simulations, *_ELSEWHERE))
    elsewhere, here = run.side_by_side(
        0.2,
        1,
        lambda _: remembered(network, ["check", basis, simulations], on_the_grid),
        lambda _: _measure(study, network, np.array([T]), Effort(simulations, *_AT_CHOSEN)),
    )
    for name in ("results", "sizes"):
        others = elsewhere.tables[name][abs(elsewhere.tables[name]["T"] - T) > 0.05 * T]
        tables[name] = pd.concat([others, here.tables[name]]).sort_values(
            "T", kind="stable", ignore_index=True
        )
    smooth = np.linspace(0, tables["results"]["T"].max(), 61)
    tables["theory"] = unclustered_curve(degrees_of(network), calibrate(network, smooth, study.scenario()))
    facts["epns"] = affordable(network)


def _measure(study: Study, network: Network, grid: np.ndarray, effort: Effort) -> Result:
    simulator = replace(study.simulator(network, grid), start=Start()).on_contacts("summed")
    transmission, sizes = simulator.transmission, {}
    for level, T in enumerate(transmission.T):
        # Each ⟨T⟩ of a grid has outbreaks of its own, so that the points scatter independently.
        own = replace(simulator, transmission=transmission.part(level, level + 1))
        sizes[T] = sample_outbreaks(
            own, effort, purpose=f"outbreaks {level}" if len(grid) > 1 else "outbreaks"
        )[0].table
    table = stacked(sizes, "T")
    shares = giant_shares(network, transmission, affordable(network), study.seed)
    (P, A), (P_se, A_se) = shares[0], widened(shares.std(axis=0, ddof=1), len(shares))
    theory = unclustered_curve(degrees_of(network), transmission)
    results = epidemic_shares(table, major_outbreak_threshold(network), network.n).assign(
        P_epn=P,
        P_epn_se=P_se,
        A_epn=A,
        A_epn_se=A_se,
        no_giant=lacks_giant(network, P, A),
        P_unclustered=theory.P,
        A_unclustered=theory.A,
    )
    return Result({"results": results, "sizes": table})


def _to_draw(study: Study, network: Network) -> tuple[Network, str, float, Scenario]:
    """A network small enough to draw, what it is, the ⟨T⟩ that keeps the unclustered R0, and its scenario."""
    T, scenario = study.settled.T, study.scenario()
    if network.n <= DRAWN_WHOLE and network.m <= DRAWN_CONTACTS:
        return network, "whole", T, scenario
    small, drawn = None, "kind"
    if study.network in ("town", "configuration", "triangles") and not study.needs_a_file:
        with suppress(InputError):  # Its degrees may need more people.
            small = study.model_copy(update={"people": DRAWN_PART}).build_network()[0]
            small = small if study.weighted else small.unweighted()
    if small is None:
        small, drawn = subnetwork(network, np.sort(neighbourhood(network, DRAWN_PART, study.seed))), "part"
    excess = degrees_of(small).mean_excess
    matched = T * degrees_of(network).mean_excess / excess if excess else T
    try:
        present = small.grouping.names if small.grouping else ()
        scenario = scenario.changed(
            groups={name: scenario.groups[name] for name in scenario.groups if name in present}
        )
        return small, drawn, min(matched, transmissibility_cap(small, scenario)), scenario
    except InputError:  # Those drawn are all immune, or cannot infect.
        scenario = scenario.changed(groups=None, immune=0)
        return small, drawn, min(matched, transmissibility_cap(small, scenario)), scenario
