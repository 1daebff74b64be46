"""The synthetic network that a study's fields describe."""

from pathlib import Path
from typing import NamedTuple

from clusterepi.errors import FieldError, InputError
from clusterepi.network import families
from clusterepi.network.degrees import DegreeDistribution
from clusterepi.network.generators import Generated, cliques, configuration_model, triangle_model
from clusterepi.network.graph import Network
from clusterepi.network.places import school, ward
from clusterepi.network.town import town
from clusterepi.readers import parse_degrees, read_degrees
from clusterepi.study.network_choice import NetworkChoice


class Synthetic(NamedTuple):
    network: Network
    title: str
    details: str = ""  # They follow its numbers of people and contacts.


def generate(choice: NetworkChoice, degree_file: Path | None = None, file_name: str = "") -> Synthetic:
    match choice.kind:
        case "town":
            details = " in households, schools, workplaces and casual meetings; weight = hours together"
            return Synthetic(town(choice.people, choice.network_seed), "Synthetic town", details)
        case "school":
            return _place(school(choice.network_seed, choice.classes, choice.class_size), "Synthetic school")
        case "ward":
            counts = choice.patients, choice.nurses, choice.doctors, choice.office_staff
            return _place(ward(choice.network_seed, *counts), "Synthetic ward")
        case "cliques":
            count, left_over = divmod(choice.people, choice.clique_size)
            network = cliques(count, choice.clique_size, choice.isolated + left_over)
            return Synthetic(network, "Synthetic cliques")
        case "triangles":
            built = triangle_model(
                choice.people, choice.mean_degree, choice.triangle_share, choice.network_seed
            )
            return _paired_at_random(built, "Synthetic triangle model (Newman–Miller)")
    built = configuration_model(_degrees(choice, degree_file), choice.people, choice.network_seed)
    family = choice.degrees.replace("poisson", "Poisson")
    origin = f"degrees from {file_name}" if degree_file else f"{family} degrees"
    return _paired_at_random(built, f"Synthetic configuration model ({origin})")


def _place(network: Network, title: str) -> Synthetic:
    meetings = len(network.timeline.times) if network.timeline else 0
    return Synthetic(network, title, f" from {meetings:,} meetings in one week; weight = minutes together")


def _paired_at_random(built: Generated, title: str) -> Synthetic:
    erased = f"; self-loops erased: {built.self_loops:,}, repeated edges erased: {built.repeats:,}"
    return Synthetic(built.network, title, erased)


def _degrees(choice: NetworkChoice, file: Path | None) -> DegreeDistribution:
    match choice.degrees:
        case "poisson":
            return families.poisson(choice.mean_degree)
        case "regular":
            return families.regular(choice.degree)
        case "geometric":
            return families.geometric(choice.mean_degree)
        case "negative-binomial":
            return families.negative_binomial(choice.mean_degree, choice.dispersion)
        case "bimodal":
            return families.bimodal_poisson(choice.mean_degree, choice.high_mean, choice.high_share)
        case "power-law":
            return families.power_law(choice.exponent, choice.cutoff)
        case "file":
            return read_degrees(str(file), choice.degree_column)
    try:  # Left to the job, since the cost grows with the largest degree typed.
        return parse_degrees(choice.degree_table)
    except InputError as error:
        raise FieldError(str(error), "degree_table") from None
