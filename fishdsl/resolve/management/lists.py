"""Make one policy for each value of a list, before the policies are checked."""

from collections.abc import Iterator
from dataclasses import replace

from fishdsl import limits
from fishdsl.phrases import phrase, plural
from fishdsl.problems import KeyPath, Problem, dotted, fault
from fishdsl.reading.tree import Node
from fishdsl.resolve.context import Findings
from fishdsl.spec.policies import LISTABLE
from fishdsl.text import quoted


def with_lists_taken_apart(tree: Node, found: Findings) -> Node:
    """Each new policy is named with its value as it is written, such as `less 0.8`."""
    section = tree.child("policies")
    if section is None or not isinstance(section.value, dict):
        return tree
    lists = {name: list(_lists(policy, ())) for name, policy in section.value.items()}
    if not any(lists.values()):
        return tree
    _check_size(section, lists)

    policies: dict[str, Node] = {}
    for name, policy in section.value.items():
        versions = _versions(name, policy, lists[name], found) if lists[name] else [(name, policy)]
        for own_name, version in versions:
            if own_name in policies:
                mend = "Remove the repeated value, or rename a policy."
                message = f"Two policies come to the name {quoted(own_name)}."
                found.errors.append(Problem(policy.locate((), key=True), message, mend))
            policies[own_name] = version
    return _replaced(tree, ("policies",), replace(section, value=policies))


def _check_size(section: Node, lists: dict[str, list[tuple[KeyPath, Node]]]) -> None:
    """Before any copy is made, since a short file can ask for millions."""
    policies = values = 0
    for name, policy in section.value.items():
        copies = max((len(listed.value) for _, listed in lists[name]), default=1)
        policies += copies
        values += copies * _values_in(policy)
        for count, what, most in (
            (policies, "policies", limits.NAMED_ENTRIES),
            (values, "values", limits.SCENARIO_VALUES),
        ):
            if count > most:
                message = (
                    f"With a policy for each value of a list, `policies` passes the limit of "
                    f"{most:,} {what} here."
                )
                mend = "Shorten the lists, or try the values with `fishdsl sweep`."
                raise fault(policy.locate((), key=True), message, mend)


def _values_in(node: Node) -> int:
    """A list counts as one: it is either taken apart or shared by the copies."""
    if not isinstance(node.value, dict):
        return 1
    return 1 + sum(map(_values_in, node.value.values()))


def _lists(node: Node, path: KeyPath) -> Iterator[tuple[KeyPath, Node]]:
    if not isinstance(node.value, dict):
        return
    for key, child in node.value.items():
        if key in LISTABLE and isinstance(child.value, list | tuple):
            yield (*path, key), child
        elif isinstance(child.value, dict):
            yield from _lists(child, (*path, key))


def _versions(
    name: str, policy: Node, lists: list[tuple[KeyPath, Node]], found: Findings
) -> list[tuple[str, Node]]:
    path, listed = lists[-1]
    items = [
        item if isinstance(item, Node) else Node(item, listed.position) for item in listed.value
    ]
    key = dotted(("policies", name, *path))
    if len(lists) > 1:
        mend = "Keep one list, and write a second policy for the other."
        found.errors.append(Problem(listed.position, f"{key} is the policy's second list.", mend))
        return []
    if not items or any(not isinstance(item.value, str | float | int) for item in items):
        message = f"{key} needs a list of numbers or names, such as [0.8, 0.9]."
        found.errors.append(Problem(listed.position, message))
        return []
    words = [item.value if isinstance(item.value, str) else f"{item.value:.12g}" for item in items]
    if listed.tight_commas and all(word.isdigit() for word in words):
        message = plural(
            "{name} is read as {count} policy: {values}.",
            "{name} is read as {count} policies: {values}.",
            len(words),
            name=key,
            values="; ".join(words),
        )
        mend = phrase("Every comma starts a new value. Write 1250 and 0.25.")
        found.warnings.append(Problem(listed.position, message, mend))
    return [
        (f"{name} {word.strip()}", _replaced(policy, path, item))
        for word, item in zip(words, items, strict=True)
    ]


def _replaced(node: Node, path: KeyPath, new: Node) -> Node:
    if not path:
        return new
    return replace(
        node, value=node.value | {path[0]: _replaced(node.value[path[0]], path[1:], new)}
    )
