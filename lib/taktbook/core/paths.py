"""Where the notebooks, the data and the caches are."""

import os
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).parents[1]
# A wheel carries them inside the package; a checkout has them at its top.
HOME = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]
DATA = HOME / "data"
NOTEBOOKS = HOME / "notebooks"


@cache
def kernel_cache() -> Path:
    """A writable folder for compiled code, since the package's own may be read-only."""
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("taktbook")) / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="taktbook-kernels-"))
    return folder
