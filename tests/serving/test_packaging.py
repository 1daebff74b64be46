"""What is shipped holds the whole dashboard, and the manual names all its settings."""

import json
import os
import re
import subprocess
import sys
import zipfile

import pytest

from clusterepi.settings import Settings
from tests.serving.server import ROOT

SERVED = """
import json, dash, clusterepi
from clusterepi.web.app import create_app

client = create_app().server.test_client()
index = client.get("/").text
print(json.dumps({"package": clusterepi.__file__, "index": index, "pages": len(dash.page_registry)}))
"""


@pytest.mark.skipif(not os.environ.get("CI"), reason="pip needs the network to build a wheel: set CI=true")
def test_a_wheel_serves_every_page_script_and_style_away_from_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, ROOT], check=True
    )
    (file,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(file) as wheel:
        wheel.extractall(tmp_path)
    done = subprocess.run([sys.executable, "-c", SERVED], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    served = json.loads(done.stdout)
    assert served["package"].startswith(str(tmp_path))
    assert served["pages"] == sum(
        "register_page" in page.read_text() for page in (ROOT / "pages").glob("*.py")
    )
    assert [asset for asset in (ROOT / "assets").iterdir() if f"/{asset.name}" not in served["index"]] == []


def test_the_manual_names_every_setting_and_no_other():
    table = re.findall(r"^\| `CLUSTEREPI_(\w+)`", (ROOT / "docs" / "deployment.md").read_text(), re.MULTILINE)
    assert sorted(table) == sorted(name.upper() for name in Settings.model_fields)
