"""The product's terms. Pages link to an entry by its key."""

GLOSSARY: dict[str, tuple[str, str]] = {
    "probability": (
        "Chance of an epidemic (P)",
        (
            "The chance that the introductions grow into an epidemic instead of dying out. It is measured"
            " by simulating outbreaks, and counting those that reach the major-outbreak threshold. The"
            " percolation estimate is the share of people who can reach the giant component of an EPN. The"
            " two agree in a large population, but can differ in a small or divided one."
        ),
    ),
    "attack-rate": (
        "Attack rate, or share infected (A)",
        (
            "The share of the whole population that an epidemic infects, if there is one. It is the mean"
            " size of the simulated major outbreaks. The percolation estimate is the share of people whom"
            " the giant component of an EPN can reach."
        ),
    ),
    "major-outbreak": (
        "Major-outbreak threshold",
        (
            "The fewest cases that count as an epidemic. Unless you set it, it is the first whole number"
            " above N^(2/3), where N counts the people who have contacts. On a ward of 75 it is 18 cases."
        ),
    ),
    "transmissibility": (
        "Mean transmissibility ⟨T⟩",
        (
            "The chance that an infected person infects one given contact at some time, averaged over all "
            "contacts and over people's differences, before any intervention."
        ),
    ),
    "r0": (
        "Basic reproduction number (R₀)",
        (
            "The new cases caused by each case early in an outbreak. On a network the early cases are not "
            "typical people: they were reached through a contact, so they tend to have many."
        ),
    ),
    "rank": (
        "Rank (r)",
        (
            "The length of the shortest chain of transmissions from the index case to a person. The index"
            " case has rank 0. It is close to the idea of a generation, but does not depend on timing."
        ),
    ),
    "rank-ratio": (
        "Rank reproductive ratio (R₀,ᵣ)",
        (
            "The mean number of cases of rank r + 1 divided by the mean number of rank r. R₀,₀ is ⟨T⟩⟨k⟩."
            " R₀,₁ can be calculated exactly, and where the later ratios stay close to it, it serves as R₀."
        ),
    ),
    "unclustered": (
        "Unclustered prediction",
        (
            "What theory predicts from the degree distribution alone. It assumes an infinite population whose"
            " contacts are paired at random, so there is no clustering and no pattern in the weights."
        ),
    ),
    "threshold": (
        "Epidemic threshold",
        "The mean transmissibility below which every outbreak dies out. Without clustering it is ⟨k⟩/⟨k²−k⟩.",
    ),
    "degree": (
        "Degree (k)",
        (
            "A person's number of contacts. ⟨k⟩ is the mean degree, and ⟨k²⟩ the mean of its square, which "
            "grows when a few people have very many."
        ),
    ),
    "clustering": (
        "Clustering",
        (
            "Short loops in a network, such as triangles and squares: your contacts meet each other."
            " Transmission round a loop often reaches someone who is already infected, which slows growth."
        ),
    ),
    "transitivity": (
        "Transitivity",
        (
            "The chance that two contacts of the same person are in contact with each other. It measures"
            " clustering, but a small, dense network has a high transitivity even when it is wired at random."
        ),
    ),
    "assortativity": (
        "Degree assortativity",
        (
            "The correlation between the degrees at the two ends of a contact. It is positive when people"
            " with many contacts mostly meet each other."
        ),
    ),
    "census": (
        "Pair census (n_uv, χ_uv)",
        (
            "The count of pairs of people by their number of common contacts, n_uv, and by whether they are"
            " in contact themselves, χ_uv. Without weights, it is all that exact R₀,₁ needs."
        ),
    ),
    "weight": (
        "Weight (w)",
        (
            "How intense a contact is, such as the time spent together. Transmission along it has probability"
            " 1 − exp(−α · I · S · w), with α set to give the chosen ⟨T⟩, so the unit does not matter."
        ),
    ),
    "scenario": (
        "Scenario",
        (
            "How people differ in infectiousness (I) and susceptibility (S). Scenarios are compared at the"
            " same ⟨T⟩, so they differ only in how unevenly transmission is spread."
        ),
    ),
    "epn": (
        "Epidemic percolation network (EPN)",
        (
            "A directed network that decides in advance who would infect whom. An outbreak is everyone who"
            " can be reached from the index case, so one EPN holds an outbreak for every possible index case."
        ),
    ),
    "giant": (
        "Giant component",
        (
            "The largest set of people in an EPN who can all reach each other: its largest strongly "
            "connected component. An outbreak that enters it becomes an epidemic."
        ),
    ),
    "finite-size": (
        "Finite size",
        (
            "The effects of a population being small. An outbreak uses up the susceptible people, which"
            " lowers R₀,ᵣ. Below the epidemic threshold, chance alone keeps P and A a little above zero."
        ),
    ),
    "configuration-model": (
        "Configuration model",
        (
            "A synthetic network with given degrees whose contacts are paired at random. When it is large,"
            " the unclustered prediction describes it exactly."
        ),
    ),
    "rewiring": (
        "Rewiring",
        (
            "Swapping the ends of pairs of contacts many times. Everyone keeps their degree, while triangles "
            "and communities dissolve."
        ),
    ),
    "null-model": (
        "Null model",
        (
            "A randomised network that keeps some features of the real one, such as its degrees. Comparing"
            " the two shows the effect of the features that were not kept."
        ),
    ),
    "mass-action": (
        "Mass action",
        (
            "The textbook model in which everyone is equally likely to meet everyone. It ties the attack rate"
            " to R₀ by A = 1 − exp(−R₀ · A), and the coverage that stops epidemics to 1 − 1/R₀."
        ),
    ),
    "risk": (
        "Risk of an outbreak",
        (
            "The chance that the introductions lead to at least so many cases, themselves included. It has"
            " a meaning in a place of any size, where an epidemic and a minor outbreak may be hard to tell"
            " apart."
        ),
    ),
    "introduction": (
        "Introduction (index case)",
        (
            "An infection brought in from outside, to a person chosen at random, from a group or by name."
            " It is an exposure: a vaccine can block it, so an outbreak can end with no cases."
        ),
    ),
    "group": (
        "Group",
        (
            "People who share one attribute, such as a role, a class or a household. A group can be more or"
            " less susceptible or infectious than others, and measures can be aimed at it."
        ),
    ),
    "immunity": (
        "Prior immunity",
        (
            "The share of people who cannot be infected at all, drawn afresh for each outbreak. Half being"
            " immune differs from everyone being half as susceptible, since enough exposure still infects"
            " the latter. ⟨T⟩ and a known R₀ are set before immunity."
        ),
    ),
    "cohorting": (
        "Cohorting",
        (
            "Keeping groups apart: a share of the contacts between different groups is removed, and those"
            " within groups stay. Removed contacts are not replaced by others."
        ),
    ),
    "course": (
        "Latent and infectious periods",
        (
            "The latent period runs from infection to becoming infectious, and the infectious period follows."
            " On summed contacts the latent period moves the epidemic curve, but changes neither the risk nor"
            " the final size."
        ),
    ),
    "recorded-contacts": (
        "Recorded and summed contacts",
        (
            "Recorded contacts are replayed at their own times, with nights, weekends and order kept, and"
            " the recording repeats. Summed contacts spread each pair's total evenly over time. The two"
            " differ most for a disease that is infectious only briefly."
        ),
    ),
    "generation-time": (
        "Generation time",
        (
            "The mean number of days from a person's infection to the infections that they cause. With R₀"
            " it sets how quickly cases double."
        ),
    ),
    "secondary-attack-rate": (
        "Secondary attack rate",
        (
            "The share of a case's contacts in one setting or group, such as a household, whom that case"
            " infects directly. Published figures often count later generations too, and are then higher."
        ),
    ),
    "dispersion": (
        "Dispersion (k)",
        (
            "How unevenly cases pass infection on: the shape of a negative binomial fitted to the number"
            " that each infects. Below 1, a few cases cause most infections. Unequal contacts add to it, so"
            " it is not the shape of infectiousness alone."
        ),
    ),
    "coverage": ("Coverage", "The share of people, cases or contacts that a measure reaches."),
    "error": (
        "Error bars (±)",
        (
            "A 95% interval, 1.96 standard errors each way, for the noise of simulation on this network. It "
            "does not include errors in the contact data or in the model."
        ),
    ),
}
