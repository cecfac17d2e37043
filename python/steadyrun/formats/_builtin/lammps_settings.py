"""The settings of a LAMMPS run, followed through the commands that the log echoes."""

from __future__ import annotations

import itertools
import re

# The unit of time in each style of the `units` command.
_TIME_UNITS = {
    "lj": "tau",
    "real": "fs",
    "metal": "ps",
    "si": "s",
    "cgs": "s",
    "electron": "fs",
    "micro": "µs",
    "nano": "ns",
}
# Commands that hold until they are given again.
_STANDING = (
    r"timestep|thermo|units|run_style|boundary|dielectric|special_bonds|kspace_style"
    r"|(pair|bond|angle|dihedral|improper)_style"
)
# Commands that hold for the types or the fix that they name first.
_KEYED = r"mass|fix_modify|pair_modify|(pair|bond|angle|dihedral|improper)_coeff"
# Commands that change the system at once, however often they were given before.
_EVENTS = (
    r"clear|velocity|set|change_box|replicate|minimize|rerun|displace_atoms|reset_timestep"
    r"|(create|delete)_(atoms|bonds)|read_(data|dump|restart)"
)
_OUTPUT_FIXES = r"ave/.*|print|vector|halt|store/state"


class Settings:
    """What acts on the system. Commands that only measure or print are left out."""

    def __init__(self) -> None:
        self.time_unit: str | None = None
        self.is_echoed = False
        self._state: dict[tuple[str, ...], tuple[str, ...]] = {}
        self._variables: dict[str, tuple[str, ...]] = {}
        self._events = 0
        self._printers: dict[str, bool] = {}  # for each `fix print`, whether it writes to the log

    @property
    def prints_in_runs(self) -> bool:
        """Whether a `fix print` writes its lines among the rows."""
        return any(self._printers.values())

    def read(self, line: str) -> None:
        """Take in a line from between two runs."""
        words = tuple(line.partition("#")[0].split())
        if not words:
            return
        command, arguments = words[0], words[1:]
        if command in ("run", "minimize"):
            self.is_echoed = True
        if command == "fix" and arguments[2:3] == ("print",):
            self._printers[arguments[0]] = re.search(r"\sscreen\s+(no|off|false)", line) is None
        if any("$" in word for word in words):  # echoed again once substituted
            return
        if command == "units" and arguments:
            self.time_unit = _TIME_UNITS.get(arguments[0])
        if command == "fix" and len(arguments) > 2:
            if not re.fullmatch(_OUTPUT_FIXES, arguments[2]):
                self._state["fix", arguments[0]] = arguments
        elif command == "unfix" and arguments:
            self._state.pop(("fix", arguments[0]), None)
            self._printers.pop(arguments[0], None)
        elif command == "thermo_modify":  # these change what the columns mean
            pairs = itertools.pairwise(arguments)
            self._state |= {(command, k): (v,) for k, v in pairs if k in ("norm", "temp", "press")}
        elif command == "variable" and arguments:
            self._variables[f"v_{arguments[0]}"] = arguments
        elif re.fullmatch(_STANDING, command):
            self._state[command,] = arguments
        elif re.fullmatch(_KEYED, command):
            self._state[words[: 3 if command == "pair_coeff" else 2]] = arguments
        elif re.fullmatch(_EVENTS, command) or words == ("Minimization", "stats:"):
            self._events += 1

    def snapshot(self) -> object:
        """Return a value that is equal for two runs with the same settings."""
        used = [word for arguments in self._state.values() for word in arguments]
        variables = {word: self._variables[word] for word in used if word in self._variables}
        return self._events, dict(self._state), variables
