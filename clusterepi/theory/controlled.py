"""Unclustered P, A and R0 under interventions."""

import numpy as np

from clusterepi.disease.controls import Controls
from clusterepi.disease.start import Start
from clusterepi.disease.transmission import Disease
from clusterepi.network.degrees import DegreeDistribution
from clusterepi.network.graph import Network
from clusterepi.theory.branching import Tree, classes_of, introductions_of


def controlled_prediction(
    source: Network | DegreeDistribution, disease: Disease, controls: Controls
) -> tuple[float, float, float]:
    """P, A and R0. Controls that single out people need the network as `source`."""
    if _removes_by_kind(controls):
        return np.nan, np.nan, np.nan
    tree = Tree(classes_of(source, disease, controls), disease, controls)
    return tree.P, tree.A, tree.R0


def controlled_chance(network: Network, disease: Disease, controls: Controls, start: Start) -> float:
    """The chance of an epidemic from these introductions, each an exposure that a vaccine can block."""
    if _removes_by_kind(controls):
        return np.nan
    classes = classes_of(network, disease, controls)
    return Tree(classes, disease, controls).P_from(introductions_of(classes, network, disease, start))


def _removes_by_kind(controls: Controls) -> bool:
    """Degrees do not tell one kind of contact from another, so there is then no prediction."""
    by_setting = controls.removed > 0 and controls.removable is not None
    by_group = controls.separated > 0 and controls.between is not None
    return by_setting or by_group
