import pytest

import flightrec


@pytest.fixture(scope="session")
def day():
    return flightrec.generate_scenario(24).replace(turn=40)
