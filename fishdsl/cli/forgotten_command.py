"""Answer `fishdsl perch.yaml`, where a file stands in place of the command."""

import re

import typer

from fishdsl.problems import RequestError


def check_command_is_named(app: typer.Typer, arguments: list[str]) -> None:
    if not arguments or arguments[0].startswith("-") or not re.search(r"[./\\]", arguments[0]):
        return
    commands = {
        command.name or command.callback.__name__
        for command in app.registered_commands
        if command.callback
    }
    file, *rest = arguments
    command = rest.pop(0) if rest and rest[0] in commands else "run"
    # Double quotes serve every shell, those of Windows included.
    words = " ".join(f'"{word}"' if " " in word else word for word in [file, *rest])
    raise RequestError(
        f"A command comes before the file. Did you mean `fishdsl {command} {words}`?"
    )
