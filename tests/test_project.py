"""What the docs promise about the project itself."""

import ast
import re
from pathlib import Path

import pytest

import clusterepi as ce

ROOT = Path(__file__).parents[1]
DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BASICS = {"errors", "kernels", "progress", "settings", "version", "wording"}
LAYERS = [
    BASICS,
    {"network"},
    {"disease", "readers", "storage"},
    {"theory", "epn", "simulation"},
    {"fitting"},
    {"analyses"},
    {"study"},
    {"web"},
    {"cli", "__init__"},
]


WEB_LAYERS = [
    {"blocks", "glossary", "labels", "log"},
    {"charts", "links", "server"},
    {"cards", "jobs"},
    {"account"},
    {"forms"},
    {"study_page"},
    {"takeaways", "views"},
    {"frame", "notebook"},
    {"app", "gunicorn_config"},
    {"serve"},
]
ESTIMATORS = {"analyses", "epn", "fitting", "simulation", "theory"}


def imports(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (name.name.split(".") for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), name.name] for name in node.names)


def test_imports_run_one_way():
    height = {name: level for level, names in enumerate(LAYERS) for name in names}
    wrong = []
    for file in (ROOT / "clusterepi").rglob("*.py"):
        part = file.relative_to(ROOT / "clusterepi").parts[0].removesuffix(".py")
        for top, *rest in imports(file):
            if top == "clusterepi":
                allowed = rest[0] in {part, *BASICS} or height[rest[0]] < height[part]
            else:
                allowed = part == "web" or not top.startswith(("dash", "plotly", "flask"))
            if not allowed:
                wrong.append(f"{file.name}: {top}.{rest}")
    assert wrong == []


def web_imports():
    """Each file's place within web/, with each module that it imports."""
    web = ROOT / "clusterepi" / "web"
    for file in web.rglob("*.py"):
        for module in imports(file):
            yield file.relative_to(web).with_suffix("").parts, module


def test_imports_run_one_way_inside_web_and_no_page_imports_another():
    height = {name: level for level, names in enumerate(WEB_LAYERS) for name in names}
    wrong = []
    for own, module in web_imports():
        if module[:2] != ["clusterepi", "web"]:
            continue
        other = module[2:]
        if own[0] == other[0] == "views":
            allowed = other[1] in (own[1], "shared")
        else:
            allowed = own[0] == other[0] or height[other[0]] < height[own[0]]
        if not allowed:
            wrong.append((own, other))
    assert wrong == []


def test_web_has_no_estimator_within_reach():
    found = [
        (own, module)
        for own, module in web_imports()
        if module[0] == "scipy" or ESTIMATORS & set(module[1:2])
    ]
    assert found == []


def test_a_study_is_described_without_the_code_that_answers_it():
    described = ["study", "fields", "part", "network_choice", "disease_choice", "start_choice"]
    for name in described:
        modules = imports(ROOT / "clusterepi" / "study" / f"{name}.py")
        assert not {module[1] for module in modules if module[0] == "clusterepi"} & {*ESTIMATORS, "storage"}


@pytest.mark.parametrize("page", ["README.md", "docs/library.md", "docs/example.md"])
def test_the_examples_run(page, capsys):
    for example in re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL):
        exec(example, {})
    assert "_se" in capsys.readouterr().out


def test_every_public_name_is_in_the_manual():
    manual = (ROOT / "docs" / "library.md").read_text()
    assert [name for name in ce.__all__ if name not in manual] == ["__version__"]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", DOCS, ids=lambda page: page.name)
def test_links_between_the_docs_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_lists_every_page_of_the_manual():
    listed = re.findall(r"^\| \[.+\]\(docs/(.+\.md)\)", (ROOT / "README.md").read_text(), re.MULTILINE)
    assert sorted(listed) == [page.name for page in DOCS[1:]]
