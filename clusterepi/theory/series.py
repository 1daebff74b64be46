"""R0,1 as a series in triangles and squares, and the threshold that follows from it."""

import numpy as np
import pandas as pd

from clusterepi.disease.transmission import Disease, Transmission
from clusterepi.network.structure import Description


def series_curve(counts: Description, transmission: Transmission) -> pd.DataFrame:
    """T and the three successive approximations: unclustered, less_triangles and less_squares.

    ⟨n△⟩ is the mean number of triangles that a person is in, and ⟨n□⟩ that of squares.
    """
    per_arc = 1 / (2 * counts.edges) if counts.edges else 0.0
    paths = (counts.mean_square_degree - counts.mean_degree) * counts.nodes * per_arc
    triangle, square = np.transpose([_cycle_chances(level) for level in transmission.levels])
    unclustered = paths * transmission.T
    less_triangles = unclustered - 6 * counts.triangles * per_arc * triangle
    return pd.DataFrame(
        {
            "T": transmission.T,
            "unclustered": unclustered,
            "less_triangles": less_triangles,
            "less_squares": less_triangles - 4 * counts.squares * per_arc * square,
        }
    )


def threshold_shift(counts: Description) -> float:
    """δT/T0 ≈ 2⟨n△⟩⟨k⟩/⟨k²−k⟩², for constant T."""
    if not counts.triangles:
        return 0.0
    paths = counts.mean_square_degree - counts.mean_degree
    return 6 * counts.triangles / counts.nodes * counts.mean_degree / paths**2


def _cycle_chances(disease: Disease) -> tuple[float, float]:
    """⟨T_out T_in T⟩/⟨T⟩ and ⟨T_out²⟩⟨T_in²⟩/⟨T⟩."""
    if disease.T == 0:
        return 0.0, 0.0
    T_out, T_in = disease.T_out(), disease.T_in()
    outward, inward = disease.infectiousness.shares * T_out, disease.susceptibility.shares * T_in
    return outward @ disease.T_pairs() @ inward / disease.T, (outward @ T_out) * (inward @ T_in) / disease.T
