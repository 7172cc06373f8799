"""How a long step tells of itself."""


class Reporter:
    """Tells nobody."""

    def note(self, text: str) -> None: ...

    def warn(self, text: str) -> None: ...

    def step(self, name: str, done: int, total: int) -> None: ...
