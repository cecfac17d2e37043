"""Real files of many programs, against the rows and values that were worked out independently."""

import json
from pathlib import Path

import numpy as np
import pytest

import steadyrun as sr
from steadyrun.formats import _registry

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "formats"
ENTRIES = json.loads((FOLDER / "expected.json").read_text()) if FOLDER.is_dir() else []
each_entry = pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry["file"])


@each_entry
def test_a_file_gives_its_rows_and_its_probe_or_is_refused(entry):
    path, probe = FOLDER / entry["file"], entry["probe"]
    if not entry["rows"]:
        with pytest.raises(sr.ReadError, match=r"(?i)dump|index") as caught:
            sr.read(path)
        assert entry["format"].rpartition("-")[2] in caught.value.cause.lower()
        return
    table = sr.read(path)
    assert (table.format, table.rows) == (entry["format"], entry["rows"])
    assert len(table) >= entry.get("column_count", 0)
    assert set(entry["columns"]) <= {*table.header, *table, ""}
    values = table[probe["column"]] if probe["column"] else list(table.values())[probe["index"]]
    assert (values[0], values[-1]) == (probe["first"], probe["last"])
    assert values.mean() == pytest.approx(probe["mean"], rel=1e-12)
    if "blocks" in entry:
        found = [sr.read(path, block=block).rows for block in range(table.blocks)]
        assert found == entry["rows_per_block"]


@each_entry
def test_without_its_format_a_file_is_refused_or_gives_only_its_own_rows(entry, monkeypatch):
    monkeypatch.setattr(_registry, "recognised", lambda claims: None)
    path, probe = FOLDER / entry["file"], entry["probe"]
    try:
        table = sr.read(path)
    except sr.ReadError as error:
        cause = error.cause
    else:
        if entry["format"].startswith("coda"):  # sound tables, whose meaning is in another file
            return
        # Runs that share a header are one table, which ends with the last of them.
        ends = [x[-entry["rows"] :] for x in table.values() if x.dtype != object]
        assert any(np.isclose(x.mean(), probe["mean"], rtol=1e-12) for x in ends)
        assert table.rows == entry["rows"] or entry.get("blocks", 1) > 1
        return
    assert "no known format" in cause
