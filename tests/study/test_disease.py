import re
import warnings

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import clusterepi as ce
from clusterepi.disease.presets import PRESETS
from clusterepi.errors import FieldError
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import edge_list
from clusterepi.simulation.steps import spread
from clusterepi.study.catalogue import fields_for, parse_study
from clusterepi.study.fields import FieldErrors, carried_fields, to_fields
from clusterepi.study.formats import from_query, to_query
from clusterepi.study.model import Model
from clusterepi.study.running import answer


@pytest.fixture(scope="module")
def ward():
    return ce.generate_network("ward")


def calibrated(network, /, **fields):
    return Model.of(parse_study({"network": "ward", **fields}), network)


def test_a_known_R0_is_an_early_cases_or_the_first_cases_with_nobody_immune(ward):
    model = calibrated(ward, R0=1.4, immune=0.5, shape=2, groups="Patients:2::30%")
    ranks = spread(
        calibrated(ward, T=model.T, shape=2, groups="Patients:2::").simulator().people,
        stream_keys(0, "t", 200_000),
        2,
        False,
    ).ranks
    assert ranks[:, 2].sum() / ranks[:, 1].sum() == pytest.approx(1.4, abs=0.02)
    assert pytest.approx(1.4 / ward.degrees.mean()) == calibrated(ward, R0=1.4, R0_of="index").T


def test_an_attack_rate_is_the_mean_chance_over_the_chosen_contacts(ward):
    low, high, arcs = edge_list(ward)
    within, town = ward.groups[low] == ward.groups[high], ce.generate_network(people=2000)
    for network, fields, weights in (
        (ward, {}, ward.weights[arcs][within]),
        (town, {"attack_setting": town.setting_names[0]}, town.weights[town.settings == 0]),
    ):
        alpha = calibrated(network, attack_rate="20%", **fields).simulator().transmission.levels[0].alpha
        assert np.mean(-np.expm1(-alpha * weights / network.weights.max())) == pytest.approx(0.2, abs=2e-4)


def test_a_chance_per_hour_sets_the_rate_of_each_minute_together(ward):
    # The ward's weights are minutes in a week, of which a case spends three days infectious.
    T = np.mean(1 - 0.9 ** (ward.weights / 60 * 3 / 7))
    model = calibrated(ward, hourly="10%", days=3, repeat_days=7)
    assert pytest.approx(T, rel=1e-4) == model.T
    assert model.terms().hourly == pytest.approx(0.1)


def test_the_solved_shape_gives_the_offspring_their_dispersion(ward):
    model = calibrated(ward, T=0.06, offspring_k=0.3, shape=4)
    offspring = spread(model.simulator().people, stream_keys(0, "t", 300_000), 1, False).ranks[:, 1]
    assert offspring.mean() ** 2 / (offspring.var() - offspring.mean()) == pytest.approx(0.3, rel=0.03)
    assert model.calibration.cautions == []
    assert "already differ more" in calibrated(ward, T=0.06, offspring_k=50).calibration.cautions[0]
    assert "No unevenness" in calibrated(ward, T=0.5, offspring_k=0.01).calibration.cautions[0]


@pytest.mark.parametrize("name", PRESETS)
def test_a_named_disease_reaches_its_R0_or_says_that_it_cannot(name, ward):
    model, R0 = calibrated(ward, disease=name), PRESETS[name].R0.value
    found, terms = model.calibration, dict(model.terms())
    assert found.low < found.T <= found.high
    if found.R0_of == "growth":
        assert terms["R01"] == pytest.approx(R0, rel=1e-3)
    else:
        assert "the number that the first case infects" in found.cautions[0]
        assert terms["R0_index"] == pytest.approx(R0)


def run(file=None, **fields):
    """The ⟨T⟩ of a short study, and the cautions about its disease."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tables = ce.run_study({"grid": "0", **fields}, file)
    cautions = [str(each.message) for each in caught if each.category is ce.DiseaseWarning]
    return tables["results"]["T"].max(), " ".join(cautions)


@given(
    disease=st.sampled_from(["example", *PRESETS]),
    reading=st.sampled_from([None, None, "growth", "index"]),
    lower=st.floats(0.5, 6),
    step=st.floats(0.01, 2),
)
@example(disease="influenza", reading=None, lower=3.4, step=1.5)
@example(disease="smallpox", reading=None, lower=2.5, step=0.69)
def test_a_higher_R0_is_never_a_weaker_disease(ward, disease, reading, lower, step):
    def strength(R0):
        try:
            return calibrated(ward, disease=disease, R0=R0, **{"R0_of": reading} if reading else {}).T
        except FieldError:
            return np.inf  # Refused, as all that is higher must then be.

    assert strength(lower) <= strength(lower + step)


def test_the_real_ward_refuses_what_early_growth_cannot_reach_and_cautions_just_below(real_data):
    file = real_data.parent / "places" / "hospital_lyon_contacts.dat.gz"
    T, cautions = run(file, disease="influenza", R0=3.6)
    quoted = re.search(r"the first case infects ([\d.]+\d)", cautions)[1]
    assert float(quoted) == pytest.approx(T * 2 * 1139 / 75, abs=0.01)
    with pytest.raises(ce.InputError, match="first case instead"):
        run(file, disease="influenza", R0=3.8)


def test_smallpox_in_the_office_is_read_as_the_first_cases(real_data):
    T, cautions = run(real_data / "workplace_InVS_tij.dat.zip", disease="smallpox")
    assert pytest.approx(3.19) == T * 2 * 755 / 92
    assert "the number that the first case infects" in cautions


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"R0": 1.5}, "an early case"),
        ({"disease": "influenza", "R0": 1.5}, "an early case"),
        ({"disease": "influenza", "R0": 1.5, "R0_of": "index"}, "the first case"),
        ({"disease": "smallpox", "R0": 1.5}, "the first case"),
        ({"disease": "smallpox", "R0": 1.5, "R0_of": "growth"}, "an early case"),
    ],
)
def test_the_reading_in_use_is_the_one_that_is_named(ward, fields, words):
    study = parse_study({"network": "ward", "analysis": "outbreaks", "simulations": 20, **fields})
    model = Model.of(study, ward)
    facts, terms = model.facts(), dict(model.terms())
    assert terms["R01" if words == "an early case" else "R0_index"] == pytest.approx(1.5, rel=1e-3)
    assert f"R₀ = 1.5 for {words}" in facts.setup[0]
    assert f"R₀ = 1.5 for {words}" in facts.method
    assert to_fields(study).get("R0_of") == fields.get("R0_of")


def test_an_R0_is_cautioned_only_near_the_peak_of_early_growth(ward):
    assert run(network="ward", R0=1.5)[1] == ""
    peak = ce.exact_r01(ward, np.linspace(0.05, 0.6, 56)).R01.max()
    T, cautions = run(network="ward", R0=0.97 * peak)
    assert f"the first case infects {T * ward.degrees.mean():.3g}." in cautions


def test_a_published_R0_opens_where_even_the_first_case_cannot_reach_it():
    sparse = {"network": "configuration", "people": 200, "degrees": "regular", "degree": 4}
    T, cautions = run(**sparse, disease="measles", R0=15, low=12, high=18)
    assert T == 1
    assert "cannot reach R₀ = 15" in cautions


def test_the_library_warns_of_ignored_weights_and_of_a_dispersion_out_of_reach():
    fields = {"network": "ward", "T": 0.06, "scenarios": "all-or-none-infectiousness"}
    assert "ignores the contacts' weights" in run(**fields)[1]
    assert run(**fields, weighted=False)[1] == ""
    assert "already differ more" in run(network="ward", T=0.06, offspring_k=50)[1]


@pytest.mark.parametrize(
    ("fields", "latent_shape", "latent_words"),
    [
        ({"disease": "covid-19"}, 4, "3.3 days on average (gamma, shape 4)"),
        ({"T": 0.06, "offspring_k": 0.3, "latent": 2}, np.inf, "2 days"),
        ({"T": 0.06, "offspring_k": 0.7, "latent": 2, "shape": 16, "immune": 0.2}, 16, "shape 16)"),
        ({"T": 0.06, "latent": 2, "shape": 1, "groups": "Nurses:2:2:"}, 1, "2 days on average (exponential)"),
    ],
)
def test_the_periods_simulated_are_those_of_the_methods(ward, fields, latent_shape, latent_words):
    model = calibrated(ward, scenarios="exponential-period", analysis="outbreaks", simulations=20, **fields)
    outbreaks = model.simulator().in_days(stream_keys(0, "t", 20_000), keep=True)
    latent, infectious = np.diff(outbreaks.times[outbreaks.sources == -1]).T
    assert (infectious.mean(), infectious.std()) == pytest.approx(
        (model.study.disease.days, model.study.disease.days), rel=0.04
    )
    assert latent.std() / latent.mean() == pytest.approx(latent_shape**-0.5, abs=0.04)
    words = (
        f"{latent_words} and then infectious for {model.study.disease.days:g} days on average (exponential)."
    )
    assert words in model.facts().method
    # The period is counted once, so outbreaks in days are as large as those rank by rank.
    assert outbreaks.sizes.mean() == pytest.approx(
        model.simulator().follow(stream_keys(1, "t", 20_000)).sizes.mean(), rel=0.06
    )


def test_a_link_spells_out_a_named_disease_and_keeps_what_was_cleared():
    fields = to_fields(parse_study({"disease": "sars"}))
    assert (fields["R0"], fields["offspring_k"]) == (1.63, 0.16)
    cleared = parse_study({**fields, "offspring_k": "", "shape": "", "days": 5})
    assert (cleared.disease.offspring_k, cleared.disease.shape, cleared.disease.days) == (None, None, 5)
    for study in (
        cleared,
        parse_study({**fields, "low": "", "high": ""}),
        parse_study({**fields, "R0_of": "growth"}),
        parse_study({"disease": "sars", "T": 0.1}),
    ):
        assert parse_study(from_query(to_query(to_fields(study)))) == study
    assert parse_study({"disease": "sars", "days": 3}).disease.R0 == 1.63


def test_the_disease_is_the_same_on_interventions_but_an_old_link_keeps_its_own(ward):
    here = calibrated(ward)
    assert calibrated(ward, **carried_fields(here.study), analysis="interventions").T == here.T
    assert parse_study(fields_for("interventions").for_form({})).disease.name == "example"
    old = calibrated(ward, analysis="interventions")
    assert old.T == 2 * here.T == calibrated(ward, **carried_fields(old.study)).T


def test_all_pages_quote_the_same_chance():
    for fields in (
        {"network": "ward", "T": 0.03, "shape": 1, "start_cases": 2},
        {"people": 6000, "T": 0.08, "immune": 0.1},
    ):
        explore = (
            ce.run_study({**fields, "grid": "0.05, 0.5"})["results"].set_index("T").P_direct[fields["T"]]
        )
        outbreaks = answer(parse_study({**fields, "analysis": "outbreaks", "simulations": 20}))
        sizes = outbreaks.tables["final_sizes"].query("contacts == 'summed'")
        measures = ce.run_study(
            {**fields, "analysis": "interventions", "strategies": 1, "s1_measures": "vaccinated"}
        )
        assert sizes.stand_for[sizes["size"] >= outbreaks.line].sum() / 10_000 == pytest.approx(explore)
        assert measures["comparison"].P_direct[0] == pytest.approx(explore)


def test_groups_names_survive_a_link_whatever_they_hold():
    names = ['Ward 2: "east", night', "<b>4B</b>"]
    study = parse_study({"groups": {name: {"susceptibility": 2, "immune": 0.1} for name in names}})
    opened = parse_study(from_query(to_query(to_fields(study))))
    assert opened.disease.scenario().groups == dict.fromkeys(names, ce.Group(2, 1, 0.1))


@pytest.mark.parametrize(
    ("fields", "field", "cause"),
    [
        ({"days": 0}, "days", "cannot be zero. Give at least"),
        ({"immune": "30"}, "immune", "write 30%"),
        ({"groups": "Nurses:-1::"}, "groups", "Nurses: .*cannot be negative"),
        ({"groups": "Nurses:::30"}, "groups", "Write 30% or 0.3"),
        ({"R0": 2, "low": 3}, "low", "at most 2"),
        ({"high": 3}, "high", "strength itself first"),
        ({"T": 0.1, "hourly": 0.1}, "hourly", "not both"),
        ({"immune": 1}, "immune", "Everyone is immune"),
        ({"groups": "Cooks:2::"}, "groups", "no group 'Cooks'"),
        ({"start_ids": "Nurses-1, nobody"}, "start_ids", "the id 'nobody'"),
        ({"start_cases": 76}, "start_cases", "only 75 people"),
        ({"start_group": "Nurses", "groups": "Nurses:::100%"}, "start_group", "Everyone in Nurses is immune"),
        ({"R0": 30}, "R0", "cannot reach R₀ = 30.*first case"),
        ({"disease": "influenza", "R0": 6}, "R0", "an early case infects at most.*R0_of=index"),
        ({"disease": "measles", "R0": 60}, "R0", "the first case has only.*R0_of=growth"),
        ({"disease": "influenza", "strength": "attack_rate"}, "attack_rate", "Enter an attack rate"),
        ({"disease": "influenza", "strength": "T"}, "T", "Enter a value of ⟨T⟩"),
        ({"disease": "sars", "R0": "none", "low": "none", "high": "none"}, "R0", "Enter a value of R₀"),
        ({"strength": "hourly", "hourly": " "}, "hourly", "Enter a chance"),
        ({"strength": "R0", "T": 0.1}, "R0", "Enter a value of R₀"),
        ({"attack_rate": 0.9, "groups": "Nurses:0::"}, "attack_rate", "out of reach.*Enter less"),
        ({"attack_rate": 0.2, "attack_setting": "home"}, "attack_setting", "no setting 'home'"),
        ({"hourly": 0.1, "weighted": False}, "hourly", "Switch the weights on"),
        ({"network": "town", "people": 50, "timing": "recorded"}, "timing", "no times.*Use summed"),
        ({"repeat_days": 1}, "repeat_days", "Give a longer period"),
        ({"analysis": "interventions", "s1_among": "Cooks"}, "s1_among", "no group 'Cooks'"),
        (
            {"analysis": "interventions", "network": "triangles", "people": 50, "s2_measures": "cohorting"},
            "s2_measures",
            "not in groups",
        ),
    ],
)
def test_each_refusal_names_its_field_and_its_cure(fields, field, cause):
    with pytest.raises((FieldError, FieldErrors), match=cause) as raised:
        ce.run_study({"network": "ward", **fields})
    assert field in getattr(raised.value, "fields", [getattr(raised.value, "field", None)])
