import hashlib
from pathlib import Path

__version__ = "1.1.0"


def _code_digest() -> str:
    package = Path(__file__).parent
    files = (
        file for file in package.rglob("*.py") if file.relative_to(package).parts[0] not in ("web", "_web")
    )
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).hexdigest()[:16]


# Changes with any code that could change a result, so caches never outlive an upgrade.
CODE_DIGEST = _code_digest()
