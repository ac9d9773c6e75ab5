"""The command line: argument parsing and messages. The work is done in `ionopredict.work`."""

from ionopredict.cli.app import main

__all__ = ["main"]
