r"""Teach `read`, `load` and the command another kind of file.

Subclass `Format`, then `register` it, or name it in the entry point group ``steadyrun.formats``.

>>> "csv" in names()
True
"""

from ._block import Block
from ._format import Format
from ._registry import names, register

__all__ = ["Block", "Format", "names", "register"]
