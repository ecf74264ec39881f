import json
from pathlib import Path

import pytest
from spotweld.pipelines import reproduce, validate
from spotweld.pipelines.cli import main


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests stay in one process, with its fixtures, unless they name a group of their own."""
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


@pytest.fixture(scope="session")
def reproduced():
    return reproduce()


@pytest.fixture(scope="session")
def validated():
    return validate()


@pytest.fixture
def examples():
    return Path(__file__).parents[1] / "examples"


@pytest.fixture
def command(capsys):
    """Run the command line in this process: (exit status, standard output, standard error)."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as error:
            status = error.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def as_json(command):
    def run(*words):
        status, out, err = command(*words, "--json")
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail)

    return run


@pytest.fixture
def refused(command):
    """The message of a command that must end as bad input."""

    def run(*words):
        status, out, err = command(*words)
        assert (status, out) == (2, ""), err
        return err

    return run
