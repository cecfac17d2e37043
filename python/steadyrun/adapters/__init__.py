"""Stop a simulator at a precision: the modules `openmm`, `ase`, `lammps` and `simpy`.

Each imports its simulator at first use, and names the extra to install if that is missing.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

__all__ = ["ase", "lammps", "openmm", "simpy"]

if TYPE_CHECKING:
    from . import ase, lammps, openmm, simpy
else:

    def __getattr__(name: str) -> object:
        if name in __all__:
            return _import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
