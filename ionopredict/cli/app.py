"""The ``ionopredict`` program: its commands, and how it ends."""

import gc
import importlib
import io
import os
import pkgutil
import re
import signal
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import ionopredict
from ionopredict.cli import commands
from ionopredict.cli.messages import listening, say
from ionopredict.errors import IonopredictError
from ionopredict.files import ledger
from ionopredict.wording import joined

USER_ERROR, CRASH, INTERRUPTED, PIPE_CLOSED = 2, 1, 130, 141


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"ionopredict {ionopredict.__version__}")
        raise typer.Exit


def _root(
    plugin: Annotated[
        list[Path] | None, typer.Option(metavar="FILE.py", help="Load a single-file plugin.")
    ] = None,
    debug: Annotated[bool, typer.Option("--debug", help="Show the traceback of an error.")] = False,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Ionospheric prediction maps from stored numerical maps and from station data.

    --plugin and --debug may stand anywhere on the line.
    """
    for path in plugin or ():
        from ionopredict.hosting import registry

        ledger.current().note_input(path)
        registry().add_file(path)


def build_app(first_word: str = "") -> typer.Typer:
    """Assemble the program from the modules in `ionopredict.cli.commands`.

    A line that starts with a command's name needs only that one, which saves time.
    """
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    every = [found.name.replace("_", "-") for found in pkgutil.iter_modules(commands.__path__)]
    for name in [first_word] if first_word in every else every:
        module = importlib.import_module(f"{commands.__name__}.{name.replace('-', '_')}")
        summary = (module.command.__doc__ or "").partition("\n")[0]  # typer would cut it short
        app.command(name, short_help=summary)(module.command)
    return app


def _shared_options_first(arguments: Sequence[str]) -> list[str]:
    shared, rest = [], []
    words = iter(arguments)
    for word in words:
        if word == "--":
            rest += [word, *words]
        elif word == "--plugin":
            shared += [word, next(words, "")]
        elif word == "--debug" or word.startswith("--plugin="):
            shared.append(word)
        else:
            rest.append(word)
    return shared + rest


def _with_usual_bands(arguments: Sequence[str]) -> list[str]:
    """Let ``--bands`` stand without a list, which typer has no way to say."""
    words = []
    for word, following in zip(arguments, [*arguments[1:], "--"], strict=False):
        bare = word == "--bands" and re.match(r"-|now|\d{4}[-/]\d", following)
        words.append("--bands=amateur" if bare else word)
    return words


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    with listening(), ledger.keeping() as files:
        try:
            try:
                words = _with_usual_bands(_shared_options_first(arguments))
                build_app(*words[:1])(words, prog_name="ionopredict")
            finally:
                sys.stdout.flush()
        except SystemExit as ending:
            if isinstance(ending.__context__, BrokenPipeError):
                return PIPE_CLOSED
            if ending.code == INTERRUPTED:
                return _interrupted(files.written)
            return ending.code if isinstance(ending.code, int) else int(bool(ending.code))
        except BrokenPipeError:
            return PIPE_CLOSED
        except KeyboardInterrupt:
            return _interrupted(files.written)
        except Exception as error:
            if "--debug" in arguments:
                traceback.print_exc()
            return _report(error)
    return 0


def _interrupted(written: list[Path]) -> int:
    if done := joined(dict.fromkeys(map(str, written)), 4):
        say(f"Interrupted, after writing {done} in full. Nothing else was changed.")
    else:
        say("Interrupted. No file was changed.")
    return INTERRUPTED


def _report(error: Exception) -> int:
    if isinstance(error, IonopredictError):
        say(f"error: {error}")
    elif isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        say(f"error: {place}{error.strerror or error}. Check the path, permissions and free space.")
    elif isinstance(error, MemoryError):
        say("error: There is not enough memory. Use fewer files, hours or jobs at a time.")
    else:
        say(f"error: {_crash(error)}")
        return CRASH
    return USER_ERROR


def _crash(error: Exception) -> str:
    from ionopredict.hosting import registry

    what = f"({type(error).__name__}: {error})"
    trace = "the output of the same command with --debug"
    if culprit := registry().culprit(error):
        plugin, place = culprit
        cure = f"Mend it, or send its author {trace}."
        return f"The plugin {plugin.name} failed at {place} {what}. {cure}"
    return f"ionopredict or one of its plugins failed {what}. Please report this, with {trace}."


def main() -> None:
    """Run the program on ``sys.argv``."""
    # A scheduler's SIGTERM gets the same clean-up as Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):  # CSV is UTF-8, whatever the locale
        sys.stdout.reconfigure(encoding="utf-8")
    _tune_memory()
    status = run(sys.argv[1:])
    if status:  # or Python would try the failed standard output again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    gc.freeze()  # searching the libraries for garbage at exit would take a tenth of a short run
    sys.exit(status)


def _tune_memory() -> None:
    """Save about a tenth of a short run. Only the program does so, never a Python call."""
    gc.set_threshold(500_000)  # by default, importing the libraries sets off many vain searches
    # glibc hands each freed array back to the system, until it has seen a larger one freed
    # (M_MMAP_THRESHOLD in mallopt(3)). This block is never touched, so it costs nothing.
    bytes(31 * 2**20)
