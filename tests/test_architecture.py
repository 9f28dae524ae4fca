"""Imports run one way, and the heavy libraries stay where they belong."""

import ast
import subprocess
import sys
from functools import cache

import pytest
from machines import CONFIGS, ROOT

import pipeline

ORDER = (
    "errors", "arrays", "findings", "progress", "tuning", "stock", "spec", "kinematics", "statics",
    "synthesis", "machine", "structure", "checks", "cures", "outcome", "selection", "export",
    "run", "batch", "api", "cli", "__main__", "__init__",
)  # fmt: skip
FILES = sorted((ROOT / "pipeline").rglob("*.py"))


@cache
def nodes_of(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def imports(path):
    nodes = nodes_of(path)
    plain = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    named = [
        f"{node.module}.{alias.name}"
        for node in nodes
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    ]
    return [name.split(".") for name in plain + named]


def stage(path):
    return path.relative_to(ROOT / "pipeline").parts[0].removesuffix(".py")


def test_a_stage_imports_only_those_before_it():
    uses = {
        (stage(path), name[1]) for path in FILES for name in imports(path) if name[0] == "pipeline"
    } - {("cli", "__version__")}
    assert len(uses) > 40
    assert [(user, used) for user, used in uses if ORDER.index(used) > ORDER.index(user)] == []


def importers(*libraries):
    return {stage(path) for path in FILES for name in imports(path) if name[0] in libraries}


def test_only_the_edges_import_the_cad_libraries():
    assert importers("cadquery", "OCP") == {"export"}
    assert importers("ezdxf") == {"spec", "export"}


def test_no_assignment_hides_inside_an_expression():
    nodes = [(path.name, node) for path in FILES for node in nodes_of(path)]
    assert [name for name, node in nodes if isinstance(node, ast.NamedExpr)] == []


@pytest.mark.parametrize(
    ("arguments", "absent"),
    [
        (
            ["run", str(CONFIGS / "function-generator.toml"), "--until", "checks"],
            {"cadquery", "OCP", "ezdxf", "scipy"},
        ),
        (
            ["run", str(CONFIGS / "function-generator.toml"), "--until", "synthesis"],
            {"pipeline.machine.building", "pipeline.structure", "pipeline.cures"},
        ),
        (["new", "path"], {"numpy", "pydantic"}),
    ],
)
def test_what_a_command_does_not_load(tmp_path, arguments, absent):
    script = (
        f"import sys; sys.path.insert(0, {str(ROOT)!r}); from pipeline.cli import main;"
        f" main({arguments!r}); print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    assert "pipeline.cli" in loaded.splitlines()[-1].split()
    assert not absent & set(loaded.splitlines()[-1].split())


def test_the_public_api():
    assert pipeline.__all__ == [
        "Design",
        "LinkwrightError",
        "Spec",
        "SpecError",
        "load_spec",
        "make_spec",
        "run_spec",
    ]
    assert all(getattr(pipeline, name).__doc__ for name in pipeline.__all__)
    with pytest.raises(pipeline.LinkwrightError, match="with out"):
        pipeline.run_spec(pipeline.load_spec(CONFIGS / "landing-gear.toml"), until="export")
