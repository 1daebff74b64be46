"""The analyses that `questions/` holds, and turning untrusted values into a study of one."""

import importlib
import pkgutil
from collections.abc import Mapping
from typing import Any

from clusterepi.errors import InputError
from clusterepi.study import questions
from clusterepi.study.analysis import Analysis
from clusterepi.study.fields import Fields, fields_of
from clusterepi.study.migrations import migrated
from clusterepi.study.study import Study

FIRST = "explore"  # The front page, and what a study without an `analysis` means.


def _discover() -> dict[str, Analysis]:
    names = sorted(module.name for module in pkgutil.iter_modules(questions.__path__))
    names.insert(0, names.pop(names.index(FIRST)))
    return {name: importlib.import_module(f"{questions.__name__}.{name}").ANALYSIS for name in names}


ANALYSES = _discover()


def parse_study(values: Mapping[str, Any]) -> Study:
    if not isinstance(values, Mapping):
        raise InputError("A study is a JSON object of fields and their values.")
    return fields_for(str(values.get("analysis", FIRST))).parse(migrated(values))


def fields_for(analysis: str) -> Fields:
    if analysis not in ANALYSES:
        raise InputError(f"There is no analysis {analysis!r}. Choose from {', '.join(ANALYSES)}.")
    return fields_of(ANALYSES[analysis].question)
