"""Finds the binary that the wheel has installed."""

import functools
import os
import sysconfig
from pathlib import Path

from ._errors import Error


@functools.cache
def binary() -> Path:
    """Never search the PATH: another release may speak differently to the package."""
    name = "muster.exe" if os.name == "nt" else "muster"
    # An environment, --user, --prefix and --target all keep their scripts in a folder near the package.
    nearby = [above / scripts for above in Path(__file__).parents[1:5] for scripts in ("bin", "Scripts")]
    for folder in [*nearby, Path(sysconfig.get_path("scripts"))]:
        if (folder / name).is_file():
            return folder / name
    raise Error(f"{name} is not among the scripts of this environment; install muster-solver again")
