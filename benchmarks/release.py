"""The last release, as a baseline to measure against in the same run."""

import subprocess
import tarfile
import tempfile
from io import BytesIO
from pathlib import Path

RELEASE = "506e51f"
ROOT = Path(__file__).resolve().parents[1]


def released_tree() -> Path:
    """Its files, unpacked once from git. They are kept, so that its kernels compile only once."""
    tree = Path(tempfile.gettempdir()) / f"clusterepi-{RELEASE}"
    if not (tree / "app.py").exists():
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True)
        with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
            files.extractall(tree, filter="data")
    return tree
