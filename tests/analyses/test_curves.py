import EoN
import networkx as nx
import numpy as np
import pytest

import clusterepi as ce
from clusterepi.analyses.curves import epidemic_curves, follow_epidemics
from clusterepi.kernels.hashing import stream_keys
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import major_outbreak_threshold
from tests.oracles import ORACLES, five_nodes


def curves_and_peaks(network, T, shape, days, outbreaks):
    course = ce.Course(infectious=days, shape=shape)
    peaks = follow_epidemics(Simulator.of(network, T, course=course), outbreaks).peaks
    return epidemic_curves(network, T, outbreaks=outbreaks, course=course), peaks.iloc[:, :4]


def sizes_in_days(network, T, scenario, course, count):
    return Simulator.of(network, T, scenario, course=course).in_days(stream_keys(0, "t", count)).sizes


def test_curves_and_peaks_match_markov_sir_in_eon():
    graph, T, days = nx.powerlaw_cluster_graph(200, 3, 0.5, seed=1), 0.35, 4.0
    network, rng = ce.Network.from_networkx(graph), np.random.default_rng(0)
    curves, peaks = curves_and_peaks(network, T, 1, days, 2000)
    curves = curves[~curves.aligned]
    day = curves.day.to_numpy()
    edges = np.append(0, day + day[0])
    prevalence, incidence, tops = [], [], []
    for start in rng.integers(200, size=900).tolist():
        t, S, infectious, R = EoN.fast_SIR(
            graph, T / (1 - T) / days, 1 / days, initial_infecteds=[start], rng=rng
        )
        if R[-1] >= major_outbreak_threshold(network):
            prevalence.append(infectious[np.searchsorted(t, day) - 1])
            incidence.append(np.diff(np.append(0, 200 - S)[np.searchsorted(t, edges)]) / edges[1])
            tops.append((R[-1], infectious.max(), t[infectious.argmax()], t[-1]))
    for name, peer in (("prevalence", np.array(prevalence)), ("incidence", np.array(incidence))):
        error = np.hypot(curves[f"{name}_se"], peer.std(axis=0) / np.sqrt(len(peer)))
        busy = peer.mean(axis=0) > 0.1
        assert busy.sum() > 15
        assert np.all((abs(curves[name] - peer.mean(axis=0)) < 4 * error)[busy])
    error = np.hypot(peaks.sem(), np.std(tops, axis=0) / np.sqrt(len(tops)))
    assert np.all(abs(peaks.mean() - np.mean(tops, axis=0)) < 4 * error)


@pytest.mark.parametrize("scenario", ["homogeneous", "strong-both", "all-or-none-susceptibility"])
def test_a_fixed_period_gives_the_enumerated_mean_size(scenario):
    kind = "unweighted" if scenario.startswith("all") else "weighted"
    network = five_nodes(kind)
    sizes = sizes_in_days(network, 0.4, scenario, ce.Course(latent=2), 20_000)
    assert np.mean(sizes) == pytest.approx(
        sum(ORACLES["five_nodes"][kind][scenario]), abs=4 * np.std(sizes) / 20_000**0.5
    )


@pytest.mark.parametrize("scenario", ["strong-both", ce.Scenario(ce.Gamma(0.3), ce.Gamma(2))])
@pytest.mark.parametrize("shape", [0.3, 1, 4])
def test_a_variable_period_keeps_the_mean_transmissibility(scenario, shape):
    pairs = ce.Network.from_edges([0, 2, 4], [1, 3, 5], [1, 5, 40])
    second = sizes_in_days(pairs, 0.3, scenario, ce.Course(shape=shape), 30_000) - 1
    assert np.mean(second) == pytest.approx(0.3, abs=4 * (0.21 / 30_000) ** 0.5)


def test_aligning_restores_the_peak_that_a_plain_average_flattens():
    network = ce.generate_network("configuration", people=5000, mean_degree=6)
    curves, peaks = curves_and_peaks(network, 0.3, None, 5, 200)
    plain, aligned = curves.groupby("aligned").prevalence.max()
    assert plain < 0.85 * aligned
    assert aligned == pytest.approx(peaks.peak_prevalence.mean(), rel=0.06)


def test_the_exponential_scenario_counts_its_period_once():
    network = five_nodes("weighted")
    assert epidemic_curves(network, 0.6, "exponential-period").equals(
        epidemic_curves(network, 0.6, period="exponential")
    )


@pytest.mark.parametrize(
    "bad", [{"period": "gamma"}, {"days": 0}, {"outbreaks": 0.5}, {"T": [0.1, 0.2]}, {"net": nx.Graph()}]
)
def test_bad_arguments_are_refused(bad):
    with pytest.raises(ce.InputError):
        epidemic_curves(**{"net": five_nodes("weighted"), "T": 0.5, **bad})
