"""Growth: the series for R0,1, where R0,1 crosses 1, and what it implies under mass action."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from clusterepi.analyses.point import affordable
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import calibrate
from clusterepi.epn.percolation import percolation_curve
from clusterepi.epn.ranks import FINITE_SHARE, GROUPS, rank_sizes, ratio_of_means
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network, checked_network
from clusterepi.progress import Progress, silent
from clusterepi.theory.mass_action import final_size
from clusterepi.theory.r01 import r01_curve
from clusterepi.theory.series import series_curve

CROWDED = 0.1  # The share of everyone in ranks 0 to 2 from which growth is held down.
_HELD_DOWN = 0.7  # R0,1 is held down if it is below this share of the unclustered R0.
_LATER_WORK = 3e6  # Arcs examined.


def r01_series(net: Network, T: ArrayLike, scenario: str | Scenario = "homogeneous") -> pd.DataFrame:
    """Exact R0,1 beside its series in triangles and squares.

    The series knows nothing of where heavy contacts lie, so every column takes all contacts as alike. For
    constant T its error is of order T⁴.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are left out.
    T : float or array of float
        The mean transmissibility ⟨T⟩, from 0 to 1. Rows come in the order of these values.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.

    Returns
    -------
    DataFrame
        `T`, the approximations `unclustered`, `less_triangles` and `less_squares`, and the exact `R01` with
        `R01_se`. The terms for triangles and squares are taken from `with_mixing`, which differs from
        `unclustered` where groups with factors prefer their own kind.

    References
    ----------
    J. C. Miller (2009). Spread of infectious disease through clustered populations. J. R. Soc. Interface
    6, 1121–1134.

    Examples
    --------
    >>> triangle = Network.from_edges([0, 1, 2], [1, 2, 0])
    >>> r01_series(triangle, 0.5).iloc[0, 1:5].round(9).tolist()
    [0.5, 0.25, 0.25, 0.25]
    """
    alike = checked_network(net).unweighted()
    transmission = calibrate(alike, T, scenario)
    table = series_curve(alike, transmission).merge(r01_curve(alike, transmission), on="T")
    table["with_mixing"] = table.pop("with_mixing")  # Released programs may count the other columns.
    return table.iloc[transmission.requested].reset_index(drop=True)


def mostly_depletion(first: float, early: float, unclustered: float, people: int) -> bool:
    """Whether R0,1 (`early`) mostly shows the depletion of susceptibles. `first` is R0,0."""
    reached = (1 + first * (1 + early)) / people
    return reached > CROWDED and early < _HELD_DOWN * unclustered


def crossing_of_one(network: Network, curve: pd.DataFrame, scenario: Scenario) -> tuple[float, float]:
    """The lowest ⟨T⟩ at which exact R0,1 reaches 1, and its error. NaN if `curve`, from 0 up, never does."""
    reached = np.flatnonzero(curve.R01 >= 1)
    if not len(reached):
        return np.nan, np.nan
    low, high = curve["T"].iloc[[max(reached[0] - 1, 0), reached[0]]]
    fine = r01_curve(network, calibrate(network, np.linspace(low, high, 5), scenario))
    slope = (fine.R01.iloc[-1] - fine.R01.iloc[0]) / (high - low)
    return float(np.interp(1, fine.R01, fine["T"])), float(fine.R01_se.max() / slope)


def later_growth(network: Network, T: float, scenario: Scenario, seed: int) -> dict[str, float]:
    """The ratio R of the last of ranks 2 and 3 that has people enough to infect, with its `rank` and R_se."""
    onward = degrees_of(network).mean_excess
    cases = int(np.clip(_LATER_WORK / GROUPS / (10 + 4 * onward), 10, 5000))
    sizes = rank_sizes(network, calibrate(network, T, scenario), 4, cases, seed)[:, 0]
    ratios, errors = ratio_of_means(sizes[:, 1:], sizes[:, :-1])
    undepleted = np.cumsum(sizes.mean(axis=0))[1:] <= FINITE_SHARE * network.n
    rank = max((rank for rank in (2, 3) if undepleted[rank] and np.isfinite(ratios[rank])), default=None)
    return {} if rank is None else {"rank": rank, "R": float(ratios[rank]), "R_se": float(errors[rank])}


def mass_action_table(
    network: Network, exact: pd.DataFrame, scenario: Scenario, seed: int, progress: Progress = silent
) -> pd.DataFrame:
    """To `r01_curve`'s table, add the true A and the A_mass_action that R0,1 would imply."""
    transmission = calibrate(network, exact["T"], scenario)
    measured = percolation_curve(network, transmission, affordable(network), seed, progress)
    table = exact.merge(measured[["T", "A", "A_se", "no_giant"]], on="T")
    spread = final_size(table.R01 + table.R01_se) - final_size(table.R01 - table.R01_se)
    return table.assign(A_mass_action=final_size(table.R01), A_mass_action_se=spread / 2)
