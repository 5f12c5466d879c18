"""The `open` command."""

import os
from contextlib import suppress
from typing import Annotated

import typer

from fishdsl.cli import console
from fishdsl.limits import DATA_BYTES


def open_(
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="[FILE]", help="A scenario or a data file. Without one, a choice is shown."
        ),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, metavar="N", help="By default, a free one.")
    ] = None,
) -> None:
    """Try policies in the browser, and save them to the file."""
    import threading
    import webbrowser

    from fishdsl.page.folder import Folder
    from fishdsl.page.offers import address_showing, is_data_file
    from fishdsl.page.server import Server
    from fishdsl.page.session import Session

    session = Session(Folder(os.path.dirname(file or "")))
    server = Server(session, port or 0)
    address = server.address
    if file:
        session.folder.allow(file)
        if is_data_file(file):
            session.folder.read(file, DATA_BYTES)  # to stop here if it cannot be had
            address = address_showing(address, file)
        else:
            session.open(file)
    print(address, flush=True)
    console.tell("The page is at that address, on this machine only. Press Ctrl+C to stop.")
    if not no_browser:
        # A browser that runs in the terminal does not return until it is closed.
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run()
