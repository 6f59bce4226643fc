from textwrap import dedent

import pytest

import flightrec


class Read:
    """A scenario from the text of an invented file."""

    def __init__(self, path, text, settings):
        path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
        self.scenario = flightrec.read_scenario(path, **settings)
        self.warnings = self.scenario.warnings
        self.past, self.open = (list(getattr(flightrec.inspect(self.scenario), name)) for name in ("past", "open"))

    def __getitem__(self, column):
        """Times as day, hour and minute in UTC."""
        values = self.scenario.flights[column].to_pylist()
        return [f"{value:%d %H:%M}" if hasattr(value, "hour") else value for value in values]

    def warning(self, words):
        (found,) = (warning for warning in self.warnings if words in warning)
        return found


@pytest.fixture
def read(tmp_path):
    return lambda text, **settings: Read(tmp_path / "export.csv", text, settings)
