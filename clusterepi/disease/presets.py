"""Named diseases, with the origin of every figure. docs/diseases.md has the references in full."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Figure:
    """A value, and either where it was published or, if it is `assumed`, why it was chosen."""

    value: float | None
    source: str
    assumed: bool = False


@dataclass(frozen=True)
class Preset:
    name: str
    R0: Figure
    low: Figure  # Of R0, as is `high`.
    high: Figure
    offspring_k: Figure  # None adds no variation to that of contacts and periods.
    latent: Figure  # Mean days, as is `days`, the infectious period.
    days: Figure
    shape: Figure  # Of the gamma distribution of both periods.
    symptomatic: Figure
    presymptomatic: Figure

    @property
    def figures(self) -> dict[str, Figure]:
        return {name: figure for name, figure in vars(self).items() if isinstance(figure, Figure)}


_BIGGERSTAFF = "Biggerstaff et al. 2014"
_LLOYD_SMITH = "Lloyd-Smith et al. 2005, as tabulated in epiparameter"
_NO_DISPERSION = Figure(None, "Cases differ only in their contacts and infectious periods", assumed=True)
_USUAL_SHAPE = Figure(4, "A period's standard deviation is half of its mean", assumed=True)

_ALL_SYMPTOMATIC = Figure(1, "Silent cases are rare", assumed=True)
_WITH_SYMPTOMS = Figure(0, "Cases become infectious with their symptoms", assumed=True)
_INFLUENZA = Preset(
    "Seasonal influenza",
    R0=Figure(1.28, f"Median of 47 estimates: {_BIGGERSTAFF}"),
    low=Figure(1.19, f"Their lower quartile: {_BIGGERSTAFF}"),
    high=Figure(1.37, f"Their upper quartile: {_BIGGERSTAFF}"),
    offspring_k=_NO_DISPERSION,
    latent=Figure(1.6, "From viral shedding in volunteers: Cori et al. 2012"),
    days=Figure(1, "From viral shedding in volunteers: Cori et al. 2012"),
    shape=Figure(
        1, "Exponential, which fits the 5% infectious beyond 2.9 days in Cori et al. 2012", assumed=True
    ),
    symptomatic=Figure(0.67, "Among infected volunteers: Carrat et al. 2008"),
    presymptomatic=Figure(0.4, "Gives two days from infection to symptoms", assumed=True),
)

PRESETS = {
    "influenza": _INFLUENZA,
    "influenza-2009": replace(
        _INFLUENZA,
        name="Pandemic influenza, 2009",
        R0=Figure(1.46, f"Median of 78 estimates: {_BIGGERSTAFF}"),
        low=Figure(1.3, f"Their lower quartile: {_BIGGERSTAFF}"),
        high=Figure(1.7, f"Their upper quartile: {_BIGGERSTAFF}"),
        latent=Figure(1.6, "As for seasonal influenza", assumed=True),
        days=Figure(1, "As for seasonal influenza", assumed=True),
    ),
    "covid-19": Preset(
        "COVID-19, 2020",
        R0=Figure(2.2, "Wuhan, to January 2020: Riou and Althaus 2020"),
        low=Figure(1.4, "90% interval: Riou and Althaus 2020"),
        high=Figure(3.8, "90% interval: Riou and Althaus 2020"),
        offspring_k=Figure(0.55, "Pooled from 17 studies: Du et al. 2022"),
        latent=Figure(3.3, "From contact tracing: Zhao et al. 2021"),
        days=Figure(5.4, "Gives the generation time of 6.7 days in Zhao et al. 2021", assumed=True),
        shape=_USUAL_SHAPE,
        symptomatic=Figure(0.6, "Many cases are asymptomatic, and more among children", assumed=True),
        presymptomatic=Figure(2, "Gives 5.3 days from infection to symptoms", assumed=True),
    ),
    "sars": Preset(
        "SARS, 2003",
        R0=Figure(1.63, f"Singapore: {_LLOYD_SMITH}"),
        low=Figure(0.54, f"90% interval: {_LLOYD_SMITH}"),
        high=Figure(2.65, f"90% interval: {_LLOYD_SMITH}"),
        offspring_k=Figure(0.16, f"Singapore: {_LLOYD_SMITH}"),
        latent=Figure(4, "Taken to be the median incubation period in Lessler et al. 2009", assumed=True),
        days=Figure(9.3, "Hong Kong: Cori et al. 2009"),
        shape=_USUAL_SHAPE,
        symptomatic=_ALL_SYMPTOMATIC,
        presymptomatic=_WITH_SYMPTOMS,
    ),
    "measles": Preset(
        "Measles",
        R0=Figure(15, "The middle of the range", assumed=True),
        low=Figure(12, "The range often cited: Guerra et al. 2017"),
        high=Figure(18, "The range often cited: Guerra et al. 2017"),
        offspring_k=_NO_DISPERSION,
        latent=Figure(
            10, "Four days less than the 14 to the rash: Group on Immunization Education, after CDC"
        ),
        days=Figure(8, "Four days either side of the rash: Benton-Franklin Health District"),
        shape=Figure(16, "A period's standard deviation is a quarter of its mean", assumed=True),
        symptomatic=_ALL_SYMPTOMATIC,
        presymptomatic=Figure(1, "Fever and cough begin three days before the rash", assumed=True),
    ),
    "smallpox": Preset(
        "Smallpox",
        R0=Figure(3.19, f"Variola major in Europe: {_LLOYD_SMITH}"),
        low=Figure(1.66, f"90% interval: {_LLOYD_SMITH}"),
        high=Figure(4.62, f"90% interval: {_LLOYD_SMITH}"),
        offspring_k=Figure(0.37, f"Variola major in Europe: {_LLOYD_SMITH}"),
        latent=Figure(13, "The middle of 12 to 14 days in which a case infects nobody: WHO Africa"),
        days=Figure(8, "Most transmission falls in the first days of illness", assumed=True),
        shape=Figure(16, "A period's standard deviation is a quarter of its mean", assumed=True),
        symptomatic=_ALL_SYMPTOMATIC,
        presymptomatic=_WITH_SYMPTOMS,
    ),
}
