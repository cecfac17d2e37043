"""What `load` makes of other people's molecular files, and of those that were once misread."""

import pytest
from reader_fixtures import codes

import steadyrun as sr


@pytest.mark.parametrize(
    ("name", "rows", "metrics", "note"),
    [
        ("lammps_pair_coeff.log", 201, ["Temp", "PotEng"], "other_blocks"),
        ("lammps_stages.log", 2001, ["Temp"], "other_blocks"),
        ("lammps_echo_off.log", 301, ["Temp"], "other_blocks"),
        ("lammps_exclude.log", 101, ["PotEng"], "other_blocks"),
        ("lammps_colname.log", 601, ["Temp (K)", "PE"], "joined_blocks"),
        ("lammps_cpuuse.log", 201, ["Temp"], None),
        ("lammps_minimize_last.log", 301, ["Temp", "E_pair", "E_mol"], "minimisation"),
        ("lammps_format_line.log", 201, ["Temp", "PotEng", "Press"], None),
        ("lammps_vector_title2.dat", 1001, ["c_r[1][1]", "c_r[2][1]", "c_r[3][1]"], None),
        ("hande_two_calculations.out", 300, ["Shift", "N_0", "R_spawn"], "other_blocks"),
        ("gmx_energy_sum.xvg", 401, ["Sum"], None),
    ],
)
def test_a_file_that_is_easy_to_misread(shared, name, rows, metrics, note):
    run = sr.load(shared / "misreads" / name)
    assert (run.rows, list(run)[:3]) == (rows, metrics)
    assert note is None or note in codes(run)


@pytest.mark.parametrize(
    ("name", "skipped"),
    [
        ("amber_fep_two_regions.mdout", ["NSTEP", "TIME(PS)", "REPNUM", "EXCHANGE#"]),
        ("cassandra_equil.prp", ["MC_SWEEP"]),
        ("charmm_nose.out", ["Step", "Time"]),
        ("cp2k_thf_old-1.ener", ["Step Nr.", "Time[fs]", "UsedTime[s]"]),
        ("gmx_cgwater_md.log", ["Step", "Time", "Lambda"]),
        ("gomc_blk_water.dat", ["STEPS"]),
        ("ipi_npt.out", ["step", "time"]),
        ("qe_cp_autopilot.evp", ["nfi", "time(ps)"]),
        ("qmcpack_water.s001.dmc.dat", ["Index", "AvgSentWalkers"]),
        ("raspa2_methane_mfi.data", ["Current cycle"]),
    ],
)
def test_only_clocks_and_bookkeeping_are_passed_over(shared, name, skipped):
    assert list(sr.load(shared / "formats" / name).skipped) == skipped


def test_a_gromacs_log_and_its_energy_file_agree(shared):
    log, edr = (sr.load(shared / "formats" / f"gmx_cgwater{end}") for end in ("_md.log", ".edr"))
    assert log["Potential"][:200] == pytest.approx(edr["Potential"], rel=5e-6)
