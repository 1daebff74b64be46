"""P and A, averaged over independent EPNs."""

import numpy as np
import pandas as pd

from clusterepi.disease.controls import NO_CONTROLS, Controls
from clusterepi.disease.transmission import Transmission
from clusterepi.epn.arcs import ArcLaw, arc_law
from clusterepi.epn.sweep import Room, room_for, sweep_many
from clusterepi.errors import check_count
from clusterepi.kernels.compiled import in_threads, spans
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.settings import settings

TARGET_ERROR = 0.005
MOST_REPLICATES = 10_000  # A share scatters by at most 0.5, so this many always reach the target.
MOST_ARCS = 3e8  # Arcs drawn in all, beyond which a point near the threshold keeps its larger error.
_SPLITTING_R0, _SATURATING_R0 = 2.4, 4
_ARCS_FOR_A_THREAD = 200_000


def percolation_curve(
    network: Network,
    transmission: Transmission,
    replicates: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> pd.DataFrame:
    """T, P, P_se, A, A_se, the number of EPNs, and whether each level lacks a giant component."""
    replicates = None if replicates is None else check_count("replicates", replicates, 1)
    shares = giant_shares(network, transmission, replicates, seed, progress=progress)
    (P, A), (P_se, A_se) = shares.mean(axis=0), standard_error(shares)
    return pd.DataFrame(
        {
            "T": transmission.T,
            "P": P,
            "P_se": P_se,
            "A": A,
            "A_se": A_se,
            "replicates": len(shares),
            "no_giant": lacks_giant(network, P, A),
        }
    )


def giant_shares(
    network: Network,
    transmission: Transmission,
    replicates: int | None,
    seed: int,
    controls: Controls = NO_CONTROLS,
    progress: Progress = silent,
) -> np.ndarray:
    """P and A of each EPN, indexed [replicate, P or A, level]. None draws enough for TARGET_ERROR.

    Replicate i of a seed uses the same random numbers whatever the scenario and controls.
    """
    size, levels = len(network.indices) + network.n, len(transmission.levels)
    if replicates == 1 < settings().threads and size > _ARCS_FOR_A_THREAD and levels > 1:
        # One EPN is shared out by levels: those near the threshold need SCC passes, and the rest many arcs.
        middle = max(_level_of(_SPLITTING_R0, network, transmission.T), 1)
        parts = transmission.part(0, middle), transmission.part(middle, levels)
        return np.dstack(in_threads(lambda part: _shares(network, part, 1, seed, controls, silent), parts))
    return _shares(network, transmission, replicates, seed, controls, progress)


def _shares(
    network: Network,
    transmission: Transmission,
    replicates: int | None,
    seed: int,
    controls: Controls,
    progress: Progress,
) -> np.ndarray:
    law, size = arc_law(transmission, controls), len(network.indices) + network.n
    # Ten EPNs are the fewest for which ±1.96 standard errors still cover nine times in ten.
    wanted = replicates or int(np.clip(1.5e7 / size, 10, 64))
    limit = replicates or int(np.clip(MOST_ARCS / size, wanted, MOST_REPLICATES))
    keys = stream_keys(seed, "epn", limit)
    threads = min(settings().threads, limit, limit * size // _ARCS_FOR_A_THREAD + 1)
    rooms, cut = [room_for(network) for _ in range(threads)], _cut(network, transmission.T)
    batch = threads * max(1, int(2e7 / size / threads))
    shares = np.empty((0, 2, law.levels))
    shown = 0.0
    while len(shares) < wanted:
        progress(
            shown := max(shown, len(shares) / wanted), f"Percolation networks: {len(shares):,} of {wanted:,}"
        )
        now = keys[len(shares) : wanted][:batch]
        shares = np.concatenate([shares, _sweep_all(network, law, now, cut, rooms)])
        if len(shares) == wanted < limit and (worst := standard_error(shares).max()) > TARGET_ERROR:
            wanted = min(limit, int(1.1 * wanted * (worst / TARGET_ERROR) ** 2) + 1)
    return shares


def standard_error(replicates: np.ndarray) -> np.ndarray:
    """The error of the mean over the first axis. One replicate has none."""
    if len(replicates) < 2:
        return np.full(replicates.shape[1:], np.nan)
    return replicates.std(axis=0, ddof=1) / np.sqrt(len(replicates))


def lacks_giant(network: Network, P: np.ndarray, A: np.ndarray) -> np.ndarray:
    """Whether P and A are finite-size noise: no larger than the N^(2/3) people reached at a threshold."""
    return np.sqrt(P * A) * network.n <= max(int(np.count_nonzero(network.degrees)), 2) ** (2 / 3)


def _level_of(R0: float, network: Network, T: np.ndarray) -> int:
    """The first level with that unclustered R0, or else the top one."""
    return min(int(np.searchsorted(T * degrees_of(network).mean_excess, R0)), len(T) - 1)


def _cut(network: Network, T: np.ndarray) -> int:
    """A level by which most people are likely to be in the giant, or the top one if that is near."""
    if len(T) == 1:
        return 0
    level = _level_of(_SATURATING_R0, network, T)
    return level if T[-1] > 1.5 * T[level] else len(T) - 1


def _sweep_all(network: Network, law: ArcLaw, keys: np.ndarray, cut: int, rooms: list[Room]) -> np.ndarray:
    def sweep_part(part: tuple[Room, tuple[int, int]]) -> np.ndarray:
        return sweep_many(network, law, keys[slice(*part[1])], cut, part[0])

    return (
        np.concatenate(in_threads(sweep_part, zip(rooms, spans(len(keys), len(rooms)), strict=False)))
        / network.n
    )
