"""Results made by hand, with only the fields that a sentence reads."""

from clusterepi.study.networks import NetworkFacts
from clusterepi.study.result import DiseaseFacts


def made(kind, **fields):
    return kind.model_construct(**fields)


def network(people=1000, **fields):
    return made(NetworkFacts, people=people, **fields)


def disease(repeat_days=None, **fields):
    return made(DiseaseFacts, repeat_days=repeat_days, **fields)
