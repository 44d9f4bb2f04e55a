import configparser
import re
import shlex
import shutil
from pathlib import Path

import pytest

from nengo_gaze import __version__
from nengo_gaze.models import _BUILT_IN

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("docs/[!_]*/*.md"))]
SECTIONS = (
    "Circuit,Equations,Columns,Parameters,Corrections to the paper,Predictions,Lesions,Limits"
)


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=lambda page: page.name)
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for example in examples(page):
        exec(compile(example, page.name, "exec"), namespace)
    assert {"nengo", "nengo_gaze", "simulate"} & set(namespace)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("model", _BUILT_IN)
def test_every_model_s_page_has_the_same_order(model):
    page = (ROOT / "docs" / f"{model}.md").read_text("utf-8")
    assert re.findall(r"^## (.*)", page, re.MULTILINE) == SECTIONS.split(",")
    assert "**Cite**" in page


@pytest.mark.parametrize("name", [*_BUILT_IN, "many-items"])
def test_a_model_s_page_opens_with_a_question_a_picture_and_a_short_example(name):
    page = (ROOT / "docs" / f"{name}.md").read_text("utf-8")
    opening = r"# .*\n\n\*\*.*\?\*\*\n\n!\[.*\]\(.*\)\n\n```python\n((?s:.*?))```"
    assert len(re.match(opening, page)[1].strip().splitlines()) <= 8


@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/gallery/*.md")), ids=lambda p: p.name)
def test_the_front_page_leads_to_each_example_and_its_title_is_a_question(page):
    assert f"(gallery/{page.name})" in (ROOT / "docs" / "index.md").read_text("utf-8")
    title = re.search(r"^# .*", page.read_text("utf-8"), re.MULTILINE)[0]
    assert title.endswith("?") == (page.stem != "index")


def test_the_front_page_says_what_each_extra_is_for():
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg")
    rows = re.findall(
        r"^\| (`.*?) \|", (ROOT / "docs" / "index.md").read_text("utf-8"), re.MULTILINE
    )
    assert set(re.findall(r"\w+", " ".join(rows))) == set(setup["options.extras_require"])


def test_the_citation_and_the_changes_have_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text()
    assert f"\n## {__version__}\n" in (ROOT / "docs" / "changes.md").read_text("utf-8")


@pytest.mark.slow
def test_the_fit_tutorial_works_for_a_reader_who_skips_the_practice_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "tutorials" / "fit.md").read_text("utf-8")
    page, n_skipped = re.subn(
        r"\n## [^#]*skip this section\..*?(?=\n## )", "", page, flags=re.DOTALL
    )
    own = {'"snacks.csv"': repr(str(ROOT / "examples" / "snacks.asc")), "Key:": "key:"}
    namespace = {}
    for cell in re.findall(r"```{code-cell} python\n(.*?)```", page, re.DOTALL):
        exec(re.sub("|".join(own), lambda found: own[found[0]], cell), namespace)
    assert n_skipped == 1
    assert "made" not in namespace
    assert namespace["estimates"].loc["unfixated_discount", "low"] < 0.4
    assert namespace["estimates"].loc["unfixated_discount", "high"] > 0.4


@pytest.mark.slow
@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/tutorials/*.md")), ids=lambda p: p.name)
def test_a_tutorial_s_commands_work_on_the_files_that_it_makes(page, cli):
    shutil.copytree(ROOT / "examples", "examples")
    steps, namespace = r"```{code-cell} python\n(.*?)```|^    nengo-gaze ([^\n]*)", {}
    found = re.findall(steps, page.read_text("utf-8").replace("\\\n", ""), re.DOTALL | re.MULTILINE)
    for cell, command in found:
        exec(cell, namespace)
        if command and not command.startswith("gui"):
            assert cli(*shlex.split(command, comments=True))[0] == 0, command
    assert any(command for _, command in found)
