"""CmdStan's CSV: the settings and the end of adaptation are comments around the draws."""

from __future__ import annotations

import re

from .._block import Block
from .table import AnyTable


class CmdStan(AnyTable):
    """Marks the draws that the sampler made while it was still adapting."""

    name = "cmdstan"
    bookkeeping = r"(?!lp__$).*__"
    has_clock = False

    def __init__(self) -> None:
        super().__init__()
        self._settings: dict[str, str] = {}

    @staticmethod
    def recognises(head: str) -> bool:
        return "# stan_version_major" in head[:1000] or "\nlp__,accept_stat__" in "\n" + head

    def comment(self, text: str) -> None:
        block = self.blocks[0]
        if setting := re.match(r"#\s*(\w+)\s*=\s*(\w+)", text):
            self._settings[setting[1]] = setting[2]
            if not block.rows:
                block.adaptation = [range(self._announced_warmup())]
        elif "Adaptation terminated" in text:
            start = block._restarts[-1] if block._restarts else 0
            block.adaptation = [rows for rows in block.adaptation if rows.start != start]
            block.adaptation.append(range(start, block.rows))

    def _mark_restart(self, block: Block) -> None:
        """Expect a warm-up again, since a repeated header starts another chain."""
        super()._mark_restart(block)
        block.adaptation.append(range(block.rows, block.rows + self._announced_warmup()))

    def _announced_warmup(self) -> int:
        """Count the warm-up rows from the settings, for a run that has not finished adapting."""
        settings = self._settings
        if settings.get("method") == "variational":
            return 1  # the first row is the mean of the approximation
        draws, thin = (
            settings.get("num_warmup", settings.get("warmup", "")),
            settings.get("thin", "1"),
        )
        if (
            settings.get("save_warmup") not in ("1", "true")
            or settings.get("algorithm") == "fixed_param"
            or not re.fullmatch(r"[0-9]{1,15} [1-9][0-9]{0,14}", f"{draws} {thin}")
        ):
            return 0
        return -(-int(draws) // int(thin))
