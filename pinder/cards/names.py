"""Names for output files."""


class NameBook:
    """Hands out names that differ even on a file system that ignores case."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._last_copy: dict[str, int] = {}

    def unique(self, name: str) -> str:
        """`name`, or else `name~2`, `name~3` and so on."""
        chosen, key = name, name.casefold()
        while chosen.casefold() in self._taken:
            self._last_copy[key] = self._last_copy.get(key, 1) + 1
            chosen = f"{name}~{self._last_copy[key]}"
        self._taken.add(chosen.casefold())
        return chosen
