import io

import pytest

from clusterepi.storage import save_upload


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def store():
    return lambda content=b"1 2\n", name="a.txt": save_upload(
        io.BytesIO(content), name, len(content), "owner"
    )
