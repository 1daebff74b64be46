"""How likely, how large and how fast an SIR epidemic is on a contact network.

The names below are the public interface. Everything else may change between releases.
"""

from clusterepi.analyses.coverage import coverage_curve
from clusterepi.analyses.curves import epidemic_curves
from clusterepi.analyses.definitions import r0_definitions
from clusterepi.analyses.growth import r01_series
from clusterepi.analyses.ladder import gap_causes
from clusterepi.analyses.outbreaks import simulate_outbreaks
from clusterepi.analyses.risks import personal_risks
from clusterepi.analyses.strategies import compare_strategies
from clusterepi.analyses.triangle_effect import rewiring_experiment
from clusterepi.api import exact_r01, percolate, rank_ratios, transmissibility_for, unclustered
from clusterepi.disease.interventions import Strategy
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
    "Strategy",
    "__version__",
    "compare_strategies",
    "coverage_curve",
    "describe",
    "epidemic_curves",
    "exact_r01",
    "gap_causes",
    "generate_network",
    "percolate",
    "personal_risks",
    "r0_definitions",
    "r01_series",
    "rank_ratios",
    "read_degrees",
    "read_network",
    "rewiring_experiment",
    "run_study",
    "simulate_outbreaks",
    "transmissibility_for",
    "unclustered",
]
