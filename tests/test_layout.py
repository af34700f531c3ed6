import ast

import pytest
from command_line import ROOT, fatigue_process

FORBIDDEN = {
    "core": {"commands", "inputs", "report", "click", "rich", "yaml", "pyarrow", "matplotlib"},
    "inputs": {"commands", "report", "click"},
    "report": {"commands", "inputs", "click"},
    "commands": {"scipy"},
}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path}: a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_data_moves_one_way(layer):
    paths = list((ROOT / "fatigue_cli" / layer).rglob("*.py"))
    assert paths
    for path in paths:
        used = {name.removeprefix("fatigue_cli.").partition(".")[0] for name in imports_of(path)}
        assert not used & (FORBIDDEN[layer] | {"pandas", "numba"}), path


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        ("--help", {"numpy", "yaml"}),
        ("sn life -m man-ten --amplitude 200", set()),
        ("notch local -m man-ten --kt 3 --amplitude 150", set()),
        (f"damage {ROOT / 'sample_inputs/history.csv'} -m man-ten", set()),
    ],
)
def test_heavy_libraries_are_imported_only_where_they_are_needed(command, unwanted):
    result = fatigue_process(command, python=["-X", "importtime"])
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in result.err.splitlines()}
    assert (result.code, "click" in imported) == (0, True)
    assert not imported & (unwanted | {"scipy", "pyarrow", "matplotlib", "rich"})
