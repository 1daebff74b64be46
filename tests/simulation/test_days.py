from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import clusterepi as ce
from clusterepi.analyses.curves import follow_epidemics
from clusterepi.disease.course import repeat_days, with_gamma
from clusterepi.disease.transmission import calibrate
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.timeline import DAY, Timeline
from clusterepi.simulation.engine import Simulator
from tests.oracles import PLACES, karate

KEYS = stream_keys(0, "test", 20_000)


def timed(u, v, contacts, days, ends=None, weights=None):
    """Contacts must be in sorted order."""
    summed = np.bincount(contacts, weights)
    timeline = Timeline(
        np.array(contacts), DAY * np.array(days), ends and DAY * np.array(ends), weights and np.array(weights)
    )
    return replace(ce.Network.from_edges(u, v, summed), timeline=timeline)


def same_mean(first, second):
    return abs(np.mean(first) - np.mean(second)) < 4 * np.hypot(stats.sem(first), stats.sem(second))


def test_seir_on_a_poisson_network_follows_the_edge_based_equations():
    entry, n = PLACES["seir_poisson"], 100_000
    network = ce.generate_network("configuration", people=n, mean_degree=5)
    course = ce.Course(latent=entry["latent_days"], infectious=entry["infectious_days"], shape=entry["shape"])
    start = ce.Start(cases=round(entry["exposed_at_start"] * n))
    curves = ce.epidemic_curves(network, entry["T"], outbreaks=12, start=start, course=course).query(
        "not aligned"
    )
    for day, share in entry["infectious_share"].items():
        assert np.interp(float(day), curves.day, curves.prevalence) / n == pytest.approx(share, abs=0.002)
    for day, share in entry["susceptible_share"].items():
        infected = np.interp(1e9 if day == "end" else float(day), curves.day, curves.cumulative)
        assert 1 - infected / n == pytest.approx(share, abs=0.006)


def test_a_latent_period_leaves_final_sizes_on_summed_contacts_unchanged():
    club = karate("weighted")
    quick, slow = (
        Simulator.of(club, 0.3, "mild-both", course=ce.Course(latent=days, shape=2)) for days in (0, 9)
    )
    assert np.array_equal(quick.in_days(KEYS).sizes, slow.in_days(KEYS).sizes)
    assert same_mean(slow.in_days(KEYS).sizes, slow.follow(stream_keys(1, "test", 20_000)).sizes[:, 0])


@pytest.mark.parametrize("shape", [0.4, 1, 5])
def test_periods_are_gamma(shape):
    alone = Simulator.of(
        ce.Network.from_edges([], [], n=1), 0, course=ce.Course(latent=2, infectious=3, shape=shape)
    )
    _, onset, recovery = alone.in_days(KEYS[:5000], keep=True).times.T
    assert stats.kstest(onset, stats.gamma(shape, scale=2 / shape).cdf).pvalue > 0.001
    assert stats.kstest(recovery - onset, stats.gamma(shape, scale=3 / shape).cdf).pvalue > 0.001


@pytest.mark.parametrize(("shape", "dose"), [(0.05, 50), (0.3, 1), (3, 0.01)])
def test_a_condensed_product_transmits_as_the_closed_form(shape, dose):
    trait = with_gamma(ce.Scenario({0: 0.2, 1: 0.5, 4: 0.3}), shape).infectiousness
    expected = sum(
        share * (1 - (1 + dose * value / 1.7 / shape) ** -shape) for value, share in ((1, 0.5), (4, 0.3))
    )
    assert trait.transmits(np.array(dose / (trait.values @ trait.shares))) == pytest.approx(
        expected, rel=2e-4
    )


def test_a_very_slow_disease_on_recorded_contacts_gives_the_summed_values():
    ward, slow = ce.generate_network("ward"), ce.Course(infectious=3000, shape=1, contacts="recorded")
    recorded = Simulator.of(ward, 0.04, course=slow)
    assert same_mean(
        recorded.follow(KEYS).sizes[:, 0], recorded.on_contacts("summed").follow(KEYS[::-1] + 1).sizes[:, 0]
    )
    fast = Simulator.of(ward, 0.04, course=replace(slow, infectious=0.5))
    assert fast.follow(KEYS).sizes.mean() < 0.8 * recorded.follow(KEYS).sizes.mean()


def test_the_order_of_records_decides_who_can_be_reached():
    chain = timed([0, 1], [1, 2], [0, 1], [0, 1])
    course = ce.Course(infectious=2, contacts="recorded", repeat_days=10)
    forward, backward = (
        ce.outbreak_risk(chain, 1, start=ce.Start(ids=[end]), course=course).at_least for end in (0, 2)
    )
    assert forward.tolist() == pytest.approx([1, 0.2, 0.2], abs=0.016)
    assert backward.tolist() == pytest.approx([1, 0.2, 0], abs=0.016)


def test_overlapping_intervals_transmit_in_proportion_to_their_weight():
    pair = timed([0], [1], [0, 0, 0], [3, 0, 0.5], ends=[3.5, 1, 2], weights=[2, 1, 3])
    course = ce.Course(infectious=1.5, contacts="recorded", repeat_days=5)
    moments = np.arange(0, 10, 0.001)
    rate = sum(
        ((moments % 5 >= start) & (moments % 5 < end)) * weight / (end - start)
        for start, end, weight in ((3, 3.5, 2), (0, 1, 1), (0.5, 2, 3))
    )
    passed = np.cumsum(rate) * 0.001 / 6
    expected = np.mean(1 - np.exp(np.log(0.4) * 5 / 1.5 * (passed[1500:6500] - passed[:5000])))
    risk = ce.outbreak_risk(pair, 0.6, course=course, outbreaks=100_000).iloc[1]
    assert risk.at_least == pytest.approx(expected, abs=4 * risk.at_least_se)


@pytest.mark.parametrize(("span", "period"), [(0, 1), (1.33, 2), (4.02, 5), (5.5, 7), (11.4, 14)])
def test_records_repeat_in_whole_days_or_weeks(span, period):
    pair = timed([0], [1], [0, 0], [0, span])
    assert repeat_days(pair) == period
    with pytest.raises(ce.InputError, match="Give a longer period"):
        repeat_days(pair, span - 0.5)


def plain_outbreaks(rates, groups, course, strategy, count, rng, step=0.02):
    """Many outbreaks side by side, moved on by small steps of time. Returns sizes and person-days lost."""
    n, member = len(rates), np.equal.outer(groups, np.unique(groups)).astype(float)
    onset, now = np.full((count, n), np.inf), 0.0
    onset[np.arange(count), rng.integers(n, size=count)] = course.latent
    isolated = rng.random((count, n)) < strategy.isolated
    active = np.where(isolated, strategy.isolation_delay, course.infectious)
    found, reopens, closed_days = (
        np.zeros((count, member.shape[1])),
        np.zeros((count, member.shape[1])),
        np.zeros(count),
    )
    while now < np.max(onset, where=np.isfinite(onset), initial=0) + course.infectious:
        middle = now + step / 2
        if strategy.close_at:
            found += ((abs(onset + strategy.isolation_delay - now) < step / 2) @ member) * (middle > reopens)
            closing = found >= strategy.close_at
            reopens[closing], found[closing] = now + strategy.close_days, 0
            closed_days += closing @ member.sum(axis=0) * strategy.close_days
        present = (middle > reopens)[:, groups]
        # Days in isolation that fall within a closure are lost already.
        closed_days -= step * (
            (onset + active < middle) & (middle < onset + course.infectious) & ~present
        ).sum(axis=1)
        hazard = (((onset < middle) & (middle < onset + active) & present) @ rates) * present
        caught = np.isinf(onset) & (rng.random((count, n)) < -np.expm1(-hazard * step))
        now += step
        onset[caught] = now + course.latent
    infected = np.isfinite(onset)
    return infected.sum(axis=1), closed_days + (infected * (course.infectious - active)).sum(axis=1)


@pytest.mark.parametrize(
    "strategy",
    [
        ce.Strategy(isolated=0.7, isolation_delay=1),
        ce.Strategy(close_at=1, close_days=1.5, isolation_delay=0.6),
        ce.Strategy(close_at=2, close_days=2, isolated=0.3, isolation_delay=0.4),
    ],
)
def test_isolation_and_closure_agree_with_a_plain_step_by_step_simulator(strategy):
    graph, groups = nx.relaxed_caveman_graph(3, 4, 0.4, seed=1), np.repeat(range(3), 4)
    graph.remove_edges_from(nx.selfloop_edges(graph))
    network, course = (
        ce.Network.from_networkx(graph).with_groups(dict(enumerate(groups))),
        ce.Course(latent=0.5, infectious=3),
    )
    rates = nx.to_numpy_array(graph, range(12)) * -np.log(1 - 0.7) / 3
    sizes, lost = plain_outbreaks(rates, groups, course, strategy, 2500, np.random.default_rng(0))
    found = Simulator.of(network, 0.7, strategy=strategy, course=course).follow(KEYS)
    assert same_mean(found.sizes[:, 0], sizes)
    assert same_mean(found.days_lost, lost)
    assert not same_mean(Simulator.of(network, 0.7).follow(KEYS).sizes[:, 0], sizes)


def test_generation_time_and_doubling_time_match_closed_forms():
    network, course = (
        ce.generate_network("configuration", people=60_000, degrees="regular", degree=6),
        ce.Course(latent=2, infectious=3),
    )
    rate = calibrate(network, 0.4).levels[0].alpha / 3
    epidemics = follow_epidemics(Simulator.of(network, 0.4, course=course), 30)
    growth = np.linspace(0.01, 1, 10_000)  # Euler and Lotka's equation.
    offspring = 5 * rate * np.exp(-2 * growth) * -np.expm1(-3 * (rate + growth)) / (rate + growth)
    assert epidemics.peaks.doubling_days.mean() == pytest.approx(
        np.log(2) / growth[abs(offspring - 1).argmin()], rel=0.05
    )
    pair = follow_epidemics(Simulator.of(ce.Network.from_edges([0], [1]), 0.4, course=course), 8000).peaks
    delay = 2 + 1 / rate - 3 / np.expm1(3 * rate)
    assert pair.generation_days.mean() == pytest.approx(delay, abs=4 * pair.generation_days.sem())


def test_groups_curves_add_up_and_every_later_case_has_an_infector():
    star = ce.Network.from_edges([0] * 5, range(1, 6)).with_groups(
        {0: "hub", **dict.fromkeys(range(1, 6), "leaf")}
    )
    whole, parts = (
        ce.epidemic_curves(star, 1, outbreaks=50, by_group=each).query("not aligned")
        for each in (False, True)
    )
    assert parts.groupby("day").prevalence.sum().tolist() == pytest.approx(whole.prevalence.tolist())
    epidemics = follow_epidemics(Simulator.of(star, 1, start=ce.Start(group="leaf"), course=ce.Course()), 20)
    flows = (
        epidemics.flows(star.grouping.codes, star.grouping.names).set_index(["source", "target"]).infections
    )
    assert flows.to_dict() == {("hub", "hub"): 0, ("hub", "leaf"): 4, ("leaf", "hub"): 1, ("leaf", "leaf"): 0}


@pytest.mark.parametrize("contacts", ["summed", "recorded"])
@pytest.mark.parametrize("strategy", [ce.Strategy(screened=0.5), ce.Strategy(isolated=0.5, quarantined=0.5)])
@pytest.mark.parametrize("start", [ce.Start(cases=2), ce.Start(cases=0, per_week=2, weeks=3)])
def test_an_outbreak_stops_early_only_if_it_would_have_reached_that_size(contacts, strategy, start):
    course = ce.Course(latent=1, infectious=4, shape=3, contacts=contacts)
    simulator = Simulator.of(ce.generate_network("ward"), 0.08, "mild-both", start, strategy, course)
    whole = simulator.in_days(KEYS[:2000]).sizes
    assert whole.min() < 10 < whole.max()
    assert np.array_equal(simulator.in_days(KEYS[:2000], stop_at=10).sizes, np.minimum(whole, 10))
