import pytest

from taktbook import cyclic
from taktbook.core.paths import DATA


@pytest.fixture
def two_parts():
    return cyclic.read(DATA / "cyclic" / "two-parts.json")


@pytest.fixture
def sample():
    return cyclic.read(DATA / "cyclic" / "sample.json")
