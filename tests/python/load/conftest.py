import pytest
from fixtures import stored


@pytest.fixture
def load(home, mwhistory, tmp_path):
    """Loads files, given by their contents or as arguments, as the wiki `w`."""

    def run(*sources):
        arguments = []
        for number, source in enumerate(sources):
            if isinstance(source, bytes):
                (path := tmp_path / f"file{number}.dat").write_bytes(source)
                source = path
            arguments.append(source)
        return mwhistory("load", *arguments, "--wiki", "w", "--snapshot", "2024-12")

    return run


@pytest.fixture
def tables(home, load):
    def run(*sources):
        outcome = load(*sources)
        assert outcome.status == 0, outcome.err
        return stored(home)

    return run


@pytest.fixture
def refusal(home, load):
    """The message for sources that must be refused with nothing loaded."""

    def run(*sources):
        outcome = load(*sources)
        assert (outcome.status, outcome.out) == (2, "")
        assert "Nothing was loaded" in outcome.err
        assert not home.snapshots("loads")
        assert not list(home.root.glob("raw/*"))
        return outcome.err

    return run
