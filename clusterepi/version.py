import hashlib
from functools import cache
from pathlib import Path

__version__ = "1.0.0"


@cache
def code_digest() -> str:
    """Changes with any code that could change a result, so caches never outlive an upgrade."""
    package = Path(__file__).parent
    files = sorted(
        file for file in package.rglob("*.py") if file.relative_to(package).parts[0] not in ("web", "_web")
    )
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]
