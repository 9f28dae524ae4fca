"""The manual's examples run, and it leaves out no key, code or flag."""

import re
import shlex
import sys
import types
from pathlib import Path

import pytest
from machines import ROOT, config, data, task

from pipeline import stock, synthesis
from pipeline.cli import main
from pipeline.findings import Code
from pipeline.spec import caps, formula, schema

PAGES = {
    path.name: path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
}


def blocks(language):
    found = (
        (name, re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL))
        for name, page in PAGES.items()
    )
    return [
        pytest.param(block, id=f"{name}-{k}")
        for name, page in found
        for k, block in enumerate(page)
    ]


def status(arguments):
    try:
        return main(arguments)
    except SystemExit as stop:
        return stop.code


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("text", blocks("toml"))
def test_each_spec_builds(text):
    Path("shown.toml").write_text(text)
    assert main(["run", "shown.toml", "--until", "checks"]) == 0


@pytest.mark.parametrize("text", blocks("console"))
def test_each_command_succeeds(text):
    commands = [shlex.split(line.removeprefix("$ linkwright ")) for line in text.splitlines()]
    assert [status(command) for command in commands] == [0] * len(commands)


def test_the_readmes_python(capsys):
    exec(re.search(r"```python\n(.*?)```", PAGES["README.md"], re.DOTALL)[1], {})
    assert "41.8" in capsys.readouterr().out


def test_a_new_method_takes_one_module_and_one_line(monkeypatch):
    module = types.ModuleType("pipeline.synthesis.shown")
    exec(re.search(r"```python\n(.*?)```", PAGES["architecture.md"], re.DOTALL)[1], vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setattr(synthesis, "METHODS", ("shown", *synthesis.METHODS))
    document = data(task("quick-return", stroke=60), "checks")
    assert (document["method"], document["status"], document["lengths"]["coupler"]) == (
        "four-cranks",
        "ok",
        120,
    )


def undocumented(names, page):
    return [name for name in names if f"`{name}`" not in page]


def test_every_key_is_documented_under_its_table():
    sections = dict(re.findall(r"## `\[+(\w+)\]+`(.*?)(?=\n## )", PAGES["spec.md"], re.DOTALL))
    tasks = [("task", table) for table in schema.TASKS.values()]
    for name, table in (*schema.TABLES.items(), *tasks):
        assert undocumented(table.model_fields, sections[name]) == []
    assert undocumented([*schema.Heading.model_fields, *schema.TASKS], PAGES["spec.md"]) == []


def test_every_function_material_and_limit_is_documented():
    assert undocumented(formula.UNARY, PAGES["inputs.md"]) == []
    assert undocumented(stock.materials(), PAGES["hardware.md"]) == []
    limits = [f"{value:,.10g}" for name, value in vars(caps).items() if name.isupper()]
    assert [limit for limit in limits if limit not in PAGES["inputs.md"]] == []


def test_the_readme_lists_every_page():
    assert [name for name in PAGES if f"(docs/{name})" not in PAGES["README.md"]] == ["README.md"]


def test_the_first_spec_is_under_ten_lines():
    first = re.search(r"```toml\n(.*?)```", PAGES["README.md"], re.DOTALL)[1]
    assert len(first.splitlines()) < 10


def test_every_code_is_documented():
    assert undocumented(Code, PAGES["findings.md"]) == []


def test_every_key_of_design_json_is_documented():
    keys = {
        *data(config("windscreen-wiper"), "checks"),
        *data(task("quick-return", swing=40, mechanism="auto")),
    }
    assert undocumented(keys, PAGES["outputs.md"]) == []


def test_every_flag_is_documented(capsys):
    status(["run", "--help"])
    assert (
        undocumented(
            set(re.findall(r"--\w+", capsys.readouterr().out)) - {"--help"}, PAGES["commands.md"]
        )
        == []
    )


def test_links_and_named_files_exist():
    for name, page in PAGES.items():
        folder = ROOT if name == "README.md" else ROOT / "docs"
        assert [
            link for link in re.findall(r"\]\(([^)#]+)", page) if not (folder / link).exists()
        ] == []
        assert [
            path
            for path in re.findall(r"`((?:configs|pipeline|docs|benchmarks)/[\w./-]+)`", page)
            if not (ROOT / path).exists()
        ] == []
