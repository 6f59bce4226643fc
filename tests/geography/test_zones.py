import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import tzdata

from flightrec.geography.zones import load_zone

OFFSET = """
from datetime import datetime
from flightrec.geography.zones import load_zone
print(datetime(2027, 1, 11, tzinfo=load_zone("America/Vancouver")).strftime("%z"))
"""


@pytest.mark.parametrize(("version", "offset"), [("2025b", "-0700"), (None, "-0700"), ("2999a", "-0800")])
def test_the_newer_rules_count(tmp_path, version, offset):
    """The system's Vancouver still puts its clocks back in winter, as Los Angeles does."""
    (tmp_path / "America").mkdir()
    shutil.copy(Path(tzdata.__file__).parent / "zoneinfo/America/Los_Angeles", tmp_path / "America/Vancouver")
    if version:
        (tmp_path / "tzdata.zi").write_text(f"# version {version}\n")
    environment = os.environ | {"PYTHONTZPATH": str(tmp_path)}
    assert subprocess.check_output([sys.executable, "-c", OFFSET], env=environment, text=True).strip() == offset


def test_a_zone_can_be_sent_to_a_worker():
    assert pickle.loads(pickle.dumps(load_zone("Asia/Tokyo"))) is load_zone("Asia/Tokyo")
