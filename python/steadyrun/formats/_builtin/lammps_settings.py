"""The settings of a LAMMPS run, followed through the commands that the log echoes."""

from __future__ import annotations

import itertools
import re
from typing import NamedTuple

Words = tuple[str, ...]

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
# Commands that change nothing: they steer the script, write files or share out the work.
_HARMLESS = (
    r"run|print|info|echo|if|jump|label|include|quit|timer|restart|write_\w+|(un)?dump|dump_modify"
    r"|uncompute|lattice|molecule|min_(style|modify)|balance|comm_style|processors"
)
# Commands that hold until they are given again.
_STANDING = (
    r"timestep|thermo|thermo_style|units|run_style|boundary|dielectric|kspace_style|neighbor"
    r"|(pair|bond|angle|dihedral|improper)_style"
)
# Commands that each set a part of something, so that their order matters.
_CUMULATIVE = r"mass|special_bonds|\w+_modify|(pair|bond|angle|dihedral|improper)_coeff"
# Any other command is taken to change the system. These are known for commands even if indented.
_EVENTS = (
    r"clear|velocity|set|change_box|replicate|minimize|rerun|displace_atoms|reset_\w+|python|shell"
    r"|(create|delete)_\w+|read_\w+|log|kim\w*|temper\S*|neb\S*|prd|tad|hyper|suffix|package|newton"
    r"|pair_write|plugin|mdi"
)
_DEFINITIONS = r"(un)?fix|variable|next|compute|region|group"
_OUTPUT_FIXES = r"ave/.*|print|vector|halt|store/state"
_QUOTED = r'"""(?:.*?"""|.*)|"[^"]*"|\'[^\']*\''
_MOST_KEPT = 1000  # of a cumulative command, which a loop can give without end


class Stage(NamedTuple):
    """What is known of the settings of one run."""

    number: int  # the same for consecutive runs between which nothing changed
    is_echoed: bool
    is_minimisation: bool


class Settings:
    """What acts on the system. A command counts as a change unless it is known to be none."""

    def __init__(self) -> None:
        self.time_unit: str | None = None
        self.line_format = ""  # of `thermo_modify format line`
        self.expects_header = False  # a run has begun that prints no memory line
        self._state: dict[Words, object] = {}
        self._cumulative: dict[str, dict[Words, None]] = {}
        self._definitions: dict[str, Words] = {}  # by the name that other commands use
        self._printers: dict[str, bool] = {}  # for each `fix print`, whether it writes to the log
        self._printing: str | None = None  # the start of what a `print` is about to write
        self._runs = self._stage = 0
        self._before = object()
        self._is_echoed = self._is_hidden = self._is_changed = False
        self._is_minimising = self._is_citing = False

    @property
    def prints_in_runs(self) -> bool:
        """Whether a `fix print` writes its lines among the rows."""
        return any(self._printers.values())

    @property
    def keywords(self) -> Words:
        """What `thermo_style custom` asked for, whatever the columns have been renamed to."""
        style = self._state.get(("thermo_style",))
        return style[1:] if isinstance(style, tuple) and style[:1] == ("custom",) else ()

    def read(self, line: str, *, within_run: bool = False) -> None:
        """Take in a line that is no row, which may be a command or a message."""
        printing, self._printing = self._printing, None
        uncommented = re.sub(f"({_QUOTED})|#.*", r"\1", line) if "#" in line else line
        words = tuple(uncommented.split())
        if not words or (printing and line.lstrip().startswith(printing)):
            return
        may_be_printed = within_run or printing is not None
        if not words[0][0].islower():
            self._read_message(words)
        elif not self._is_citing and self._is_command(words, line, may_be_printed):
            self._read_command(words, uncommented)

    def next_stage(self) -> Stage:
        """Describe the run that starts now."""
        now = (dict(self._state), {c: list(o) for c, o in self._cumulative.items()}, self._used())
        if now != self._before or self._is_changed or self._is_hidden or self._is_minimising:
            self._stage += 1
        stage = Stage(self._stage, self._is_echoed, self._is_minimising)
        self._before, self._is_changed = now, False
        self._runs += 1
        self._is_minimising = self._is_citing = self.expects_header = False
        return stage

    def _is_command(self, words: Words, line: str, may_be_printed: bool) -> bool:
        known = f"{_HARMLESS}|{_STANDING}|{_CUMULATIVE}|{_EVENTS}|{_DEFINITIONS}"
        if words[1:2] == ("=",):
            return False
        if re.fullmatch(known, words[0]):
            return True
        # LAMMPS's own messages start with a capital or are indented.
        is_bare = line.startswith(words[0]) and re.fullmatch(r"[a-z][\w/]*", words[0]) is not None
        return is_bare and self._is_echoed and not may_be_printed

    def _read_message(self, words: Words) -> None:
        """Take what the screen shows too, where no command is echoed."""
        if words[0].startswith("CITE-CITE"):
            self._is_citing = not self._is_citing
        elif words == ("Minimization", "stats:"):
            self._is_changed = True
        elif words[:2] == ("Setting", "up") and "minimization" in words:
            self._is_minimising = True
        elif words[:3] == ("Time", "step", ":"):
            self._state["Time step",] = words[3:]
        elif words[0] in ("Setting", "Changing", "Displacing", "Deleted", "Created", "Reading"):
            self._is_changed |= not self._is_echoed and words[1:2] != ("up",)

    def _read_command(self, words: Words, line: str) -> None:
        command, arguments = words[0], words[1:]
        if command == "fix" and arguments[2:3] == ("print",):
            self._printers[arguments[0]] = _is_on_screen(line)
        if "$" in line and "$" in re.sub(_QUOTED, "", line):  # echoed again once substituted
            return
        self._note_output(command, arguments, line)
        if re.fullmatch(_DEFINITIONS, command) and arguments:
            self._define(command, arguments)
        elif command == "thermo_modify":  # these change what the columns mean
            pairs = itertools.pairwise(arguments)
            self._state |= {
                (command, k): (k, v) for k, v in pairs if k in ("norm", "temp", "press")
            }
        elif re.fullmatch(_HARMLESS, command):
            return
        elif re.fullmatch(_STANDING, command):
            self._state[command,] = arguments
        elif command == "compute_modify" and arguments:
            self._extend(f"c_{arguments[0]}", arguments)
        elif re.fullmatch(_CUMULATIVE, command):
            given = self._cumulative.setdefault(command, {})
            given.pop(arguments, None)
            given[arguments] = None
            if len(given) > _MOST_KEPT:
                del given[next(iter(given))]
        else:
            self._is_changed = True

    def _note_output(self, command: str, arguments: Words, line: str) -> None:
        """Follow the commands that decide how the lines below are to be read."""
        if command in ("run", "minimize") and arguments:
            self._is_echoed, self._is_hidden = True, False
            self._is_minimising = command == "minimize"
            self.expects_header = ("pre", "no") in itertools.pairwise(arguments)
        elif command == "echo" and arguments[:1] in (("none",), ("screen",)):
            self._is_hidden = self._is_changed = self._is_echoed
        elif command == "print" and arguments and _is_on_screen(line):
            text = line.strip().removeprefix("print").strip()
            self._printing = re.split(r"""[$"']""", text.lstrip("\"'"))[0].strip()
        elif command == "units" and arguments:
            self.time_unit = _TIME_UNITS.get(arguments[0])
        elif command == "thermo_style":
            self.line_format = ""
        elif given := command == "thermo_modify" and re.search(rf"format +line +({_QUOTED})", line):
            self.line_format = given[1].strip("\"'")

    def _define(self, command: str, arguments: Words) -> None:
        name = arguments[0]
        if command == "unfix":
            self._state.pop(("fix", name), None)
            self._printers.pop(name, None)
        elif command == "fix" and not re.fullmatch(_OUTPUT_FIXES, "".join(arguments[2:3])):
            self._state["fix", name] = arguments
        elif command == "next":
            for each in arguments:
                self._definitions[f"v_{each}"] = ("next", str(self._runs))
        elif command == "group":
            self._extend(f"group {name}", arguments)
        elif command == "region":
            self._definitions[f"region {name}"] = arguments
        else:
            self._definitions[f"{command[0]}_{name}"] = arguments

    def _extend(self, key: str, arguments: Words) -> None:
        self._definitions[key] = (*self._definitions.get(key, ())[-_MOST_KEPT:], *arguments)

    def _used(self) -> dict[str, Words]:
        """Find the variables, computes, regions and groups that the settings depend on."""
        due = [value for value in self._state.values() if isinstance(value, tuple)]
        due += [*self._cumulative.get("fix_modify", ()), ("c_thermo_temp", "c_thermo_press")]
        used: dict[str, Words] = {}
        while due:
            for before, word in itertools.pairwise(["", *re.findall(r"\w+", " ".join(due.pop()))]):
                # A compute or a region may be called 1, like any number.
                is_name = not word.isdecimal() or before in ("temp", "press", "region")
                keys = (word, f"c_{word}", f"region {word}", f"group {word}") if is_name else ()
                for key in (key for key in keys if key in self._definitions and key not in used):
                    used[key] = self._definitions[key]
                    due.append(used[key])
        return used


def _is_on_screen(command: str) -> bool:
    return re.search(r"\sscreen\s+(no|off|false)", command) is None
