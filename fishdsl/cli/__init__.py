"""The `fishdsl` command: arguments, calls and exit status."""

import gc
import os
import sys


def main() -> None:
    # fishdsl spreads its own work over the cores; a second pool inside BLAS only slows the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Looking for pydantic plugins reads the metadata of every installed package.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Importing makes many objects and no garbage, so collect less often.
    gc.set_threshold(300_000)

    from fishdsl.cli.app import app
    from fishdsl.cli.console import reporting_failures
    from fishdsl.cli.forgotten_command import check_command_is_named

    try:
        with reporting_failures():
            check_command_is_named(app, sys.argv[1:])
            app(prog_name="fishdsl")
    finally:
        gc.freeze()  # spares the last collection at exit
