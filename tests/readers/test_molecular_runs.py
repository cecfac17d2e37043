"""Real output against what the programs themselves report. `runs/make.sh` made it."""

import io
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from reader_fixtures import codes, read

import steadyrun as sr

RUNS = Path(__file__).parents[1] / "format_fixtures" / "runs"
GROMACS, LAMMPS = RUNS / "gromacs", RUNS / "lammps"


def gmx_energy():
    text = (GROMACS / "energy.xvg").read_text()
    names = ["Time", *re.findall(r'@ s\d+ legend "(.*)"', text)]
    return dict(zip(names, np.loadtxt(io.StringIO(text), comments=["#", "@"]).T, strict=True))


@pytest.mark.parametrize(("file", "terms"), [("md.log", 10), ("md.edr", 12), ("energy.xvg", 12)])
def test_a_restarted_gromacs_run_agrees_with_gmx_energy(file, terms):
    run = sr.load(GROMACS / file)
    found = {name.removesuffix(" (bar)"): values for name, values in run.items()}
    report = (GROMACS / "averages.txt").read_text().splitlines()[2:]
    averages = {line[:24].strip(): float(line[24:].split()[0]) for line in report}
    series = gmx_energy()
    assert (run.time_unit, len(averages.keys() & found.keys())) == ("ps", terms)
    assert run.time == pytest.approx(series["Time"])
    for name in averages.keys() & found.keys():
        assert found[name] == pytest.approx(series[name], rel=5e-6 if file == "md.log" else 1e-9)
        assert found[name].mean() == pytest.approx(averages[name], rel=1e-5)


def test_an_energy_file_in_double_precision():
    double, single = sr.read(GROMACS / "double.edr"), sr.read(GROMACS / "md.edr")
    assert (list(double), double.rows) == (list(single), 3)
    assert double["Potential"][0] == pytest.approx(single["Potential"][0], rel=1e-5)
    assert double["Potential"][0] != np.float32(double["Potential"][0]).item()


def test_the_sum_of_gmx_energy():
    series, run = gmx_energy(), sr.load(GROMACS / "sum.xvg")
    assert list(run) == ["Sum"]
    assert run["Sum"] == pytest.approx(series["LJ (SR)"] + series["Coulomb (SR)"])


def test_a_gromacs_minimisation_has_a_row_for_each_accepted_step():
    text, table = (GROMACS / "em.log").read_text(), sr.read(GROMACS / "em.log")
    final = float(re.search(r"Potential Energy += *(\S+)", text)[1])
    assert table["Potential"][-1] == pytest.approx(final, rel=5e-6)
    assert (table.rows, codes(table)) == (text.count("Energies (kJ/mol)"), ["minimisation"])


def test_an_energy_file_longer_than_a_chunk_or_cut_off():
    data = (GROMACS / "md.edr").read_bytes()
    whole = read(data)["Potential"].tolist()
    frames = data[data.index((-7777777).to_bytes(4, "big", signed=True)) - 4 :]
    assert read(data + frames * 40)["Potential"].tolist() == whole * 41
    for lost in range(1, 100, 7):
        table = read(data[:-lost])
        assert (table["Potential"].tolist(), codes(table)) == (whole[:-1], ["cut_off"])


def test_a_damaged_energy_file_gives_a_table_or_a_read_error(capsys):
    data, refused = (GROMACS / "double.edr").read_bytes(), 0
    for at in range(4, len(data), 4):
        try:
            assert read(data[:at] + b"\x7f\xff\xff\xff" + data[at + 4 :]).rows <= 3
        except sr.ReadError:
            refused += 1
    assert refused > 20
    assert not capsys.readouterr().out


def test_text_is_no_energy_file():
    with pytest.raises(sr.ReadError, match="does not start as an energy file"):
        read("step,x\n1,2\n", format="gromacs-edr")


def test_the_extra_for_energy_files_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyedr", None)
    with pytest.raises(sr.ReadError, match=r"steadyrun\[edr\]"):
        sr.read(GROMACS / "md.edr")


def test_a_lammps_log_agrees_with_the_averages_that_lammps_takes():
    run = sr.load(LAMMPS / "stages.log")
    assert list(run) == ["Temp", "PotEng", "Press"]
    assert run.time.tolist() == list(range(100, 301, 10))  # the last dynamics, at one temperature
    _, temperature, energy = np.loadtxt(LAMMPS / "mean.dat")
    assert run["Temp"][1:].mean() == pytest.approx(temperature, rel=1e-7)
    assert run["PotEng"][1:].mean() == pytest.approx(energy, rel=1e-7)
    assert sr.load(LAMMPS / "thermo.dat")["v_pe"][-20:] == pytest.approx(
        run["PotEng"][1:], rel=5e-6
    )


def test_the_screen_shows_the_same_runs_as_the_log():
    for block in range(4):
        assert sr.read(LAMMPS / "stages.screen", block=block) == sr.read(
            LAMMPS / "stages.log", block=block
        )
    assert {"minimisation", "unseen_settings"} <= set(codes(sr.load(LAMMPS / "stages.screen")))
