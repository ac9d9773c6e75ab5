"""Small atlases, and ways to watch what publishing does to a folder."""

import json
import multiprocessing
import os
import textwrap
import time

import pytest

# One map of a narrow strip, which takes a few milliseconds.
SMALL = ("--quantity", "foF2", "--clock", "ut", "--hours", "12", "--region", "50,52,0,60")
QUICK = (*SMALL, "--format", "netcdf", "--jobs", "1")

# Writes marks/0.txt to marks/3.txt. A part waits while the file GATE/MONTH-PART exists.
_MARKS = """
    import os
    import time
    from pathlib import Path

    from threadpoolctl import threadpool_info

    from ionopredict.kit import Renderer, hookimpl, warn

    GATE = Path({gate!r})


    class Marks(Renderer):
        name = "marks"

        def parts(self, atlas):
            return range(4)

        def render(self, atlas, folder, part):
            warn("Marks are only marks.")
            gate = GATE / f"{{str(atlas.map.period.start)[:7]}}-{{part}}"
            (GATE / f"pid-{{os.getpid()}}").touch()
            if gate.exists():
                (GATE / f"waiting-{{os.getpid()}}").touch()
            while gate.exists():
                time.sleep(0.02)
            threads = max(pool["num_threads"] for pool in threadpool_info())
            logo = atlas.logo and len(atlas.logo.read_bytes())
            total = float(atlas.grids["ut"]["foF2"].sum())
            (folder / "marks").mkdir(exist_ok=True)
            (folder / f"marks/{{part}}.txt").write_text(f"{{total!r}} {{logo}} threads={{threads}}")


    @hookimpl
    def ionopredict_renderers():
        return [Marks()]
"""


class Fatal:
    """Work that ends its process, as running out of memory would."""

    def write(self, settings, folder):
        os._exit(9)


def marks_plugin(folder):
    """Write the plugin, and return its path and the folder of its gates."""
    gate, path = folder / "gate", folder / "marks.py"
    gate.mkdir()
    path.write_text(textwrap.dedent(_MARKS).format(gate=str(gate)))
    return path, gate


def pids(gate, state):
    """Return the processes that have drawn a part ("pid") or met a gate ("waiting")."""
    return {int(path.name.split("-")[1]) for path in gate.glob(f"{state}-*")}


class Bytes(bytes):
    """Bytes that print short. pytest takes minutes to show the difference of two whole atlases."""

    def __repr__(self):
        return f"<{len(self)} bytes, {self[:60]!r}, hash {hash(self)}>"


def contents(folder):
    """Return the bytes of every visible file under a folder."""
    files = {path.relative_to(folder): path for path in folder.rglob("*") if path.is_file()}
    return {
        name.as_posix(): Bytes(path.read_bytes())
        for name, path in files.items()
        if not any(part.startswith(".") for part in name.parts)
    }


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text("utf-8"))


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found


def forked(function):
    """Start a copy of this process, which is cheap and may be killed. It exits with the result."""
    if "fork" not in multiprocessing.get_all_start_methods():
        pytest.skip("this system cannot fork")

    def main():
        raise SystemExit(function())

    process = multiprocessing.get_context("fork").Process(target=main)
    process.start()
    return process


def status(process):
    process.join(120)
    if process.is_alive():
        process.kill()
        pytest.fail("the process did not end")
    return process.exitcode
