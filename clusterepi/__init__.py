"""How likely, how large and how fast an SIR epidemic is on a contact network.

The names below are the public interface. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from clusterepi.analyses.core import exact_r01, percolate, rank_ratios, transmissibility_for, unclustered
    from clusterepi.analyses.coverage import coverage_curve
    from clusterepi.analyses.curves import epidemic_curves
    from clusterepi.analyses.decomposition import gap_causes
    from clusterepi.analyses.definitions import r0_definitions
    from clusterepi.analyses.final_sizes import group_risks, outbreak_risk
    from clusterepi.analyses.growth import r01_series
    from clusterepi.analyses.outbreaks import simulate_outbreaks
    from clusterepi.analyses.risks import personal_risks
    from clusterepi.analyses.strategies import compare_strategies
    from clusterepi.analyses.triangle_effect import rewiring_experiment
    from clusterepi.disease.course import Course
    from clusterepi.disease.scenarios import Group, Scenario
    from clusterepi.disease.start import Start
    from clusterepi.disease.strategy import Strategy
    from clusterepi.disease.traits import Gamma
    from clusterepi.errors import DiseaseWarning, InputError
    from clusterepi.network.degrees import DegreeDistribution
    from clusterepi.network.graph import Network
    from clusterepi.network.structure import describe
    from clusterepi.readers import ReadingWarning, read_degrees, read_network, read_with_account
    from clusterepi.study.running import generate_network, run_study
    from clusterepi.version import __version__

__all__ = [
    "Course",
    "DegreeDistribution",
    "DiseaseWarning",
    "Gamma",
    "Group",
    "InputError",
    "Network",
    "ReadingWarning",
    "Scenario",
    "Start",
    "Strategy",
    "__version__",
    "compare_strategies",
    "coverage_curve",
    "describe",
    "epidemic_curves",
    "exact_r01",
    "gap_causes",
    "generate_network",
    "group_risks",
    "outbreak_risk",
    "percolate",
    "personal_risks",
    "r0_definitions",
    "r01_series",
    "rank_ratios",
    "read_degrees",
    "read_network",
    "read_with_account",
    "rewiring_experiment",
    "run_study",
    "simulate_outbreaks",
    "transmissibility_for",
    "unclustered",
]

# Each module loads at the first use of one of its names, so that the command's help needs no NumPy.
_HOMES = {
    "analyses.final_sizes": ["group_risks", "outbreak_risk"],
    "disease.course": ["Course"],
    "disease.start": ["Start"],
    "analyses.coverage": ["coverage_curve"],
    "analyses.curves": ["epidemic_curves"],
    "analyses.definitions": ["r0_definitions"],
    "analyses.growth": ["r01_series"],
    "analyses.decomposition": ["gap_causes"],
    "analyses.outbreaks": ["simulate_outbreaks"],
    "analyses.risks": ["personal_risks"],
    "analyses.strategies": ["compare_strategies"],
    "analyses.triangle_effect": ["rewiring_experiment"],
    "analyses.core": ["exact_r01", "percolate", "rank_ratios", "transmissibility_for", "unclustered"],
    "disease.strategy": ["Strategy"],
    "disease.scenarios": ["Group", "Scenario"],
    "disease.traits": ["Gamma"],
    "errors": ["DiseaseWarning", "InputError"],
    "network.degrees": ["DegreeDistribution"],
    "network.graph": ["Network"],
    "network.structure": ["describe"],
    "readers": ["ReadingWarning", "read_degrees", "read_network", "read_with_account"],
    "study.running": ["generate_network", "run_study"],
    "version": ["__version__"],
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
