"""How likely, how large and how fast an SIR epidemic is on a contact network.

The names below are the public interface. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# Type checkers read the imports, where `as` marks a name as public. A running program reads the table.
if TYPE_CHECKING:
    from clusterepi.analyses.core import exact_r01 as exact_r01
    from clusterepi.analyses.core import percolate as percolate
    from clusterepi.analyses.core import rank_ratios as rank_ratios
    from clusterepi.analyses.core import transmissibility_for as transmissibility_for
    from clusterepi.analyses.core import unclustered as unclustered
    from clusterepi.analyses.coverage import coverage_curve as coverage_curve
    from clusterepi.analyses.curves import epidemic_curves as epidemic_curves
    from clusterepi.analyses.decomposition import gap_causes as gap_causes
    from clusterepi.analyses.definitions import r0_definitions as r0_definitions
    from clusterepi.analyses.final_sizes import group_risks as group_risks
    from clusterepi.analyses.final_sizes import outbreak_risk as outbreak_risk
    from clusterepi.analyses.fit import fit_outbreak as fit_outbreak
    from clusterepi.analyses.growth import r01_series as r01_series
    from clusterepi.analyses.outbreaks import simulate_outbreaks as simulate_outbreaks
    from clusterepi.analyses.risks import personal_risks as personal_risks
    from clusterepi.analyses.strategies import compare_strategies as compare_strategies
    from clusterepi.analyses.triangle_effect import rewiring_experiment as rewiring_experiment
    from clusterepi.disease.course import Course as Course
    from clusterepi.disease.scenarios import Group as Group
    from clusterepi.disease.scenarios import Scenario as Scenario
    from clusterepi.disease.start import Start as Start
    from clusterepi.disease.strategy import Strategy as Strategy
    from clusterepi.disease.traits import Gamma as Gamma
    from clusterepi.errors import DiseaseWarning as DiseaseWarning
    from clusterepi.errors import InputError as InputError
    from clusterepi.network.degrees import DegreeDistribution as DegreeDistribution
    from clusterepi.network.graph import Network as Network
    from clusterepi.network.structure import describe as describe
    from clusterepi.readers import ReadingWarning as ReadingWarning
    from clusterepi.readers import read_degrees as read_degrees
    from clusterepi.readers import read_network as read_network
    from clusterepi.readers import read_with_account as read_with_account
    from clusterepi.study.running import generate_network as generate_network
    from clusterepi.study.running import run_study as run_study
    from clusterepi.version import __version__ as __version__
    from clusterepi.web.notebook import study_figures as study_figures
else:
    # Each module loads at the first use of one of its names, so that the command's help needs no NumPy.
    _HOMES = {
        "analyses.core": ["exact_r01", "percolate", "rank_ratios", "transmissibility_for", "unclustered"],
        "analyses.coverage": ["coverage_curve"],
        "analyses.curves": ["epidemic_curves"],
        "analyses.decomposition": ["gap_causes"],
        "analyses.definitions": ["r0_definitions"],
        "analyses.final_sizes": ["group_risks", "outbreak_risk"],
        "analyses.fit": ["fit_outbreak"],
        "analyses.growth": ["r01_series"],
        "analyses.outbreaks": ["simulate_outbreaks"],
        "analyses.risks": ["personal_risks"],
        "analyses.strategies": ["compare_strategies"],
        "analyses.triangle_effect": ["rewiring_experiment"],
        "disease.course": ["Course"],
        "disease.scenarios": ["Group", "Scenario"],
        "disease.start": ["Start"],
        "disease.strategy": ["Strategy"],
        "disease.traits": ["Gamma"],
        "errors": ["DiseaseWarning", "InputError"],
        "network.degrees": ["DegreeDistribution"],
        "network.graph": ["Network"],
        "network.structure": ["describe"],
        "readers": ["ReadingWarning", "read_degrees", "read_network", "read_with_account"],
        "study.running": ["generate_network", "run_study"],
        "version": ["__version__"],
        "web.notebook": ["study_figures"],
    }
    __all__ = sorted(name for names in _HOMES.values() for name in names)

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
