"""A scenario as a tree of plain values that remember where they were written."""

from dataclasses import dataclass, replace
from typing import Any

from fishdsl.problems import KeyPath, Position


@dataclass(frozen=True, slots=True)
class Node:
    """A mapping, a list, a single value, or None for `null`."""

    value: Any
    position: Position
    key_position: Position | None = None
    tight_commas: bool = False  # a list with a comma between two digits

    def plain(self) -> Any:
        """Dictionaries and lists without positions. A key set to `null` is left out."""
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items() if node.value is not None}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return list(self.value) if isinstance(self.value, tuple) else self.value

    def child(self, key: str | int) -> "Node | None":
        if isinstance(self.value, dict):
            return self.value.get(str(key))
        if isinstance(self.value, list) and isinstance(key, int) and key < len(self.value):
            return self.value[key]  # type: ignore[no-any-return]
        return None

    def find(self, path: KeyPath) -> "Node | None":
        node: Node | None = self
        for key in path:
            node = node and node.child(key)
        return node

    def has(self, path: KeyPath) -> bool:
        """Whether a value is written there, other than `null`."""
        node = self.find(path)
        return node is not None and node.value is not None

    def nearest(self, path: KeyPath) -> "Node":
        """The node at the path, or the deepest one on the way there."""
        node = self
        for key in path:
            child = node.child(key)
            if child is None:
                break
            node = child
        return node

    def locate(self, path: KeyPath, *, key: bool = False) -> Position:
        """Where to point for a path: at a value, or at the key of a mapping."""
        node = self.nearest(path)
        if key or isinstance(node.value, dict):
            return node.key_position or node.position
        return node.position

    def with_value(self, path: KeyPath, value: Any, position: Position | None = None) -> "Node":
        """A copy with a plain value put at the path; None removes what is there."""
        if not path:
            made = tree_of(value, position or self.position)
            return replace(made, key_position=self.key_position)
        key, rest = path[0], path[1:]
        changed = (self.child(key) or Node({}, self.position)).with_value(rest, value, position)
        if isinstance(self.value, list) and isinstance(key, int):
            return replace(self, value=[*self.value[:key], changed, *self.value[key + 1 :]])
        children = self.value if isinstance(self.value, dict) else {}
        return replace(self, value={**children, str(key): changed})


def tree_of(value: Any, position: Position) -> Node:
    """A tree for values that were not read from a file, all at one position."""
    if isinstance(value, dict):
        return Node({str(key): tree_of(item, position) for key, item in value.items()}, position)
    # A tuple keeps a long column of data as one node.
    return Node(tuple(value) if isinstance(value, list) else value, position)
