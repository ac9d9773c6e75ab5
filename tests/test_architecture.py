"""Imports run one way, and the built-in plugins have no privileges."""

import ast
import graphlib
from pathlib import Path

from ionopredict import drawing, kit

ROOT = Path(__file__).parents[1]
# Each imports only those before it.
ROOMS = """errors wording arrays limits period region hosting templating files physics stations maps
contracts drawing reporting work kit testing cli __main__""".split()  # noqa: SIM905


def modules(folder):
    for path in sorted((ROOT / folder).rglob("*.py")):
        yield ".".join(path.relative_to(ROOT).with_suffix("").parts), ast.parse(path.read_text())


def imports(tree):
    """Yield the dotted name of all that is imported from the project, wherever in the file."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = (prefix + alias.name for alias in node.names)
            yield from (name for name in names if name.startswith("ionopredict."))


def test_rooms_import_only_earlier_rooms():
    wrong = [
        (module, name)
        for module, tree in modules("ionopredict")
        if module != "ionopredict.__init__"
        for name in imports(tree)
        if name.split(".")[1] not in ROOMS[: ROOMS.index(module.split(".")[1]) + 1]
    ]
    assert wrong == []


def test_no_modules_import_each_other():
    trees = dict(modules("ionopredict"))
    needs = {
        module: {m for name in imports(tree) for m in (name, name.rpartition(".")[0]) if m in trees}
        for module, tree in trees.items()
    }
    assert len(list(graphlib.TopologicalSorter(needs).static_order())) == len(trees)


def test_built_in_plugins_use_only_the_documented_interface():
    allowed = {"ionopredict.drawing", *(f"ionopredict.drawing.{name}" for name in drawing.__all__)}
    allowed |= {f"ionopredict.kit.{name}" for name in kit.__all__}
    used = {(module, name) for module, tree in modules("plugins") for name in imports(tree)}
    assert used
    assert sorted(pair for pair in used if pair[1] not in allowed) == []
