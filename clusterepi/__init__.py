"""How likely, how large and how fast an SIR epidemic is on a contact network.

The names below are the public interface. Everything else may change between releases.
"""

from clusterepi.api import exact_r01, percolate, rank_ratios, unclustered
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.traits import Gamma
from clusterepi.errors import InputError
from clusterepi.network.degrees import DegreeDistribution
from clusterepi.network.graph import Network
from clusterepi.network.structure import describe
from clusterepi.readers import read_degrees, read_network
from clusterepi.study.running import generate_network, run_study
from clusterepi.version import __version__

__all__ = [
    "DegreeDistribution",
    "Gamma",
    "InputError",
    "Network",
    "Scenario",
    "__version__",
    "describe",
    "exact_r01",
    "generate_network",
    "percolate",
    "rank_ratios",
    "read_degrees",
    "read_network",
    "run_study",
    "unclustered",
]
