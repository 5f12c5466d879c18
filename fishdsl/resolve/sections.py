"""Check that a file's sections fit together, and are not too long."""

from fishdsl import limits
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.spec.scenario import NAMED_SECTIONS


def check_entry_counts(context: Context) -> None:
    for section in (*NAMED_SECTIONS, "adopted", "reference_points", "fleets"):
        most = limits.FLEETS if section == "fleets" else limits.NAMED_ENTRIES
        node = context.tree.child(section)
        if node and isinstance(node.value, dict | list) and len(node.value) > most:
            raise context.error((section,), f"passes the limit of {most} entries.")


def check_sections(context: Context) -> None:
    """Each section must have those that it builds on."""

    def has(*path: str) -> bool:
        node = context.tree.find(path)
        return node is not None and node.value not in (None, {})

    def report(path: KeyPath, text: str, mend: str) -> None:
        context.found.errors.append(context.problem(path, text, mend))

    written = context.written
    with context.attempt():
        if written.stock and written.units.weight is None:
            mend = "Add `units: {weight: kg}`, with g, kg or lb."
            report(
                ("units",), "The file needs `units.weight`, the unit of one fish's weight.", mend
            )
    with context.attempt():
        leaning = [section for section in ("dynamics", "policies", "fleets") if has(section)]
        if written.stock is None and leaning:
            report((leaning[0],), "needs a `stock` to work on.", "Add a `stock` section.")
        elif written.stock is None and not written.estimates:
            report((), "The file has nothing to run.", "Add `stock` or `estimates`.")
    with context.attempt():
        if has("policies") and written.stock and not written.dynamics:
            mend = "Add `dynamics`, such as {base: {model: constant, recruits: 1000}}."
            report(("policies",), "need at least one entry under `dynamics`.", mend)
    if has("policies") and written.stock and written.stock.initial is None:
        report(("policies",), "need starting numbers.", "Add `initial` to the stock.")
    if has("objectives") and not has("policies"):
        context.warn(("objectives",), phrase("{key} have no `policies` to judge."))
    for path in (("advice",), ("projection", "interim"), ("projection", "known_recruits")):
        if has(*path) and not has("policies"):
            context.warn(path, phrase("{key} does nothing without `policies`."))
