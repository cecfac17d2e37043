"""The layouts of molecular programs: any valid file is read, and no cut one is misread."""

import contextlib

import pytest
from format_fixtures import molecular as files
from format_fixtures.molecular import LAYOUTS, ROWS, S, T
from hypothesis import given, settings
from hypothesis import strategies as st
from reader_fixtures import FILES, codes, columns, load, read, said

import steadyrun as sr

quarters = st.integers(-39_999, 39_999).map(lambda n: n / 4)  # exact in every layout


@pytest.mark.parametrize("name", LAYOUTS)
@given(
    st.integers(0, 10_000),
    st.integers(1, 1000),
    st.lists(st.tuples(quarters.map(abs), quarters), min_size=1, max_size=8),
)
@settings(max_examples=25)
def test_what_a_program_writes_comes_back(name, first, every, values):
    layout = LAYOUTS[name]
    run = load(layout.write([(first + i * every, *pair) for i, pair in enumerate(values)]))
    assert (run.format, run.time_column) == (name, layout.clock)
    assert list(zip(run[layout.temperature], run[layout.energy], strict=True)) == values
    assert "cut_off" not in codes(run)


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_file_cut_at_any_byte_gives_its_whole_steps(name):
    rows = [(10 * i, 300.25 + i, -12.75 - i) for i in range(12)]
    text = LAYOUTS[name].write(rows)
    whole, counts = columns(text), []
    for end in range(len(text) * 5 // 6, len(text) + 1):
        table = read(text[:end])
        assert table.to_dict() == {n: cells[: table.rows] for n, cells in whole.items()}, end
        counts.append(table.rows)
    assert counts[0] >= 8
    assert counts[-1] == 12


@pytest.mark.parametrize(
    "name", ["gromacs-log", "amber-mdout", "charmm", "dlpoly-statis", "raspa2"]
)
def test_a_cut_first_step_gives_no_wrong_number(name):
    text = LAYOUTS[name].write(ROWS[:1])
    whole = columns(text)
    for end in range(len(text)):
        with contextlib.suppress(sr.ReadError):
            assert columns(text[:end], format=name).items() <= whole.items(), end


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_damaged_number_is_never_passed_over_in_silence(name):
    text = LAYOUTS[name].write([*ROWS, (40, 555.5, -1), (50, 300, -2)])
    with pytest.raises(sr.ReadError, match="is not a number"):
        read(text.replace("555.5", "5x5.5").replace("5.555", "5.x55"))


@pytest.mark.parametrize(
    ("name", "skipped"),
    [
        ("gromacs-log", {"Step", "Time", "Constr. rmsd"}),
        ("janus-stats", {"Step", "Real Time [s]", "Time [fs]"}),
        ("hoomd", {"Simulation.timestep", "Simulation.tps"}),
        ("dlpoly-statis", {"nstep", "time"}),
    ],
)
def test_clocks_residuals_and_speeds_are_passed_over(name, skipped):
    assert set(load(FILES[name][1]).skipped) == skipped


@pytest.mark.parametrize("name", ["gromacs-log", "amber-mden", "dlpoly-statis", "qe-evp", "ipi"])
def test_a_restart_replaces_the_steps_that_it_repeats(name):
    layout = LAYOUTS[name]
    first = layout.write([(step, 1, 1) for step in range(0, 60, 10)])
    run = load(first + layout.write([(step, 2, 2) for step in range(40, 80, 10)]))
    assert run[layout.energy].tolist() == [1] * 4 + [2] * 4


def test_gromacs_runs_that_were_put_end_to_end_are_blocks():
    text = files.gromacs_log([(0, 1, 1), (10, 1, 1)]) + files.gromacs_log([(0, 2, 2), (10, 2, 2)])
    assert [columns(text, block=i)["Potential"] for i in (0, 1)] == [[1, 1], [2, 2]]


def test_gromacs_energies_that_fill_their_last_line_end_at_other_text():
    terms = dict.fromkeys(["Bond", "Angle", "Potential", "Temperature", "Pressure (bar)"], 1)
    tensor = "   Total Virial (kJ/mol)\n" + f"{7:15.5e}{7:15.5e}{7:15.5e}\n" * 3
    for between in ("", tensor, "Writing checkpoint, step 5\n"):
        text = "".join(files.gromacs_step(step, terms) + between for step in (0, 4))
        assert columns(text) == {"Step": [0, 4], "Time": [0, 1]} | {n: [1, 1] for n in terms}


def test_amber_jobs_are_joined_only_with_the_same_settings():
    first = files.amber_mdout(ROWS)
    assert load(first + files.amber_mdout(ROWS, "temp0 = 300.0, ig = 2", 7.5)).rows == 6
    assert load(first + files.amber_mdout(ROWS, "temp0 = 350.0, ig = 2", 7.5)).rows == 3
    assert load(first + first).rows == 3


def test_amber_ti_regions_are_blocks_without_their_averages():
    def regions(step, title=""):
        steps = (files.amber_step(step, 300, i, f" DV/DL  ={step * i:15.4f}\n") for i in (1, 2))
        return "".join(f"| TI region  {i + 1}\n{title}{text}" for i, text in enumerate(steps))

    text = regions(1) + regions(7, " DV/DL, AVERAGES OVER  2 STEPS\n") + regions(2)
    assert columns(text)["DV/DL"] == [1, 2]
    assert columns(text, block=1)["DV/DL"] == [2, 4]


def test_amber_terms_that_come_and_go():
    extra = " EAMBER (non-restraint)  =    -5.0000\n"
    table = read(files.amber_step(1, 1, 1, extra) + files.amber_step(2, 1, 1))
    assert table.missing == {"EAMBER (non-restraint)": 1}
    table = read(files.amber_step(1, 1, 1) + files.amber_step(2, 1, 1, extra))
    assert (table.rows, "Left out 'EAMBER" in said(table)) == (2, True)


def test_charmm_runs_are_blocks_even_if_no_command_is_echoed():
    run = files.charmm(ROWS)
    assert read(run + run).blocks == read((run + run).replace("CHARMM>", "")).blocks == 2
    again = files.charmm([ROWS[-1], (40, 1, 1)]).replace("CHARMM>", "")  # only the header is new
    assert columns(run + again)["Step"] == [*S, 40]


def test_a_vasp_relaxation_with_a_magnetisation():
    table = read("   1 F= -.15E+02 E0= -.25E+02  d E =-.5E+00  mag=  0.5000 -0.2500  1.0000\n")
    assert list(table) == ["0", "F", "E0", "d E", "mag[1]", "mag[2]", "mag[3]"]
    assert [cells[0] for cells in table.values()] == [1, -15, -25, -0.5, 0.5, -0.25, 1]
    assert "minimisation" in codes(table)


def test_vasp_jobs_end_to_end_keep_all_their_rows():
    run = load(files.oszicar([(step, step, 1) for step in range(1, 21)]) * 2)
    assert (run["T"].tolist(), "clock_goes_back" in codes(run)) == ([*range(1, 21)] * 2, True)


def test_raspa_stages_are_blocks_and_each_component_has_its_columns():
    stages = ["[Init] ", "[Equilibration] ", ""]
    text = "".join(
        files.raspa_report(cycle, 10 * i, -1, stage, ["CO2", "N2"])
        for i, stage in enumerate(stages)
        for cycle in (0, 100)
    )
    assert columns(text, block=0)["absolute adsorption [CO2]"] == [0, 0]
    run = load(text)
    assert run["absolute adsorption [CO2]"].tolist() == [20, 20]
    assert run["absolute adsorption [N2]"].tolist() == [21, 21]


def test_each_gomc_box_has_its_own_metrics():
    rows = "".join(f"ENER_0: {s} 1\nSTAT_0: {s} 2\nENER_1: {s} 3\nSTAT_1: {s} 4\n" for s in S)
    text = f"ETITLE: STEP TOTAL\nSTITLE: STEP TOTALMOL\n{rows}"
    found = {name: values[0] for name, values in load(text).items()}
    assert found == {"TOTAL": 1, "TOTALMOL": 2, "TOTAL (box 1)": 3, "TOTALMOL (box 1)": 4}
    assert columns(text, block=3) == {"STEP": S, "TOTALMOL": [4] * 3}


def test_ase_s_stress_has_six_columns():
    header = "Time[ps] Etot/N[eV] Epot/N[eV] Ekin/N[eV] T[K]   ------ stress [GPa] -------\n"
    table = read(header + "0.0 1 2 3 4 5 6 7 8 9 10\n")
    assert (table["stress_xx[GPa]"][0], table["stress_xy[GPa]"][0]) == (5, 10)


@pytest.mark.parametrize(
    ("row", "temperature", "unit"),
    [
        ("{0:8}{1:12.3f}{3:20.9f}{2:20.9f}" + "{3:20.9f}" * 3, "Temp[K]", "fs"),
        ("{0:10}{1:20.6f}{3:20.9f}{2:20.9f}" + "{3:20.9f}" * 3, "Temp[K]", "fs"),
        (
            "{0:7}" + "{1:14.6E}" * 3 + "{2:14.6E}" + "{3:20.8f}" * 4 + "{2:14.6E} 0.00000",
            "Tion(K)",
            "ps",
        ),
    ],
)
def test_a_file_with_no_header_gets_its_program_s_names(row, temperature, unit):
    run = load(files.table("", row)(ROWS))
    assert (run[temperature].tolist(), run.time_unit) == (T, unit)


XVG = '@ xaxis label "Time (ps)"\n@ yaxis label "(kJ/mol)"\n'


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        (r"Rg\sX\N", "RgX"),
        (r"dH/d\xl\f{} to \xD\f{}G", "dH/dlambda to DeltaG"),
        (r"Area (nm\S2\N)", "Area (nm^2)"),
        (r"\8f\4 angle", "phi angle"),
    ],
)
def test_xvg_names_are_plain_text(written, shown):
    text = f'{XVG}@ s0 legend "{written}"\n0 1.5\n1 2.5\n'
    assert list(read(text))[1] == written
    assert list(load(text)) == list(load(text, shown)) == list(load(text, written)) == [shown]


def test_an_xvg_that_runs_along_a_distance_says_so():
    assert "no series in time" in said(load('@ xaxis label "r (nm)"\n0.1 1.5\n0.2 2.5\n'))
    assert "no series" not in said(load(f"{XVG}0.1 1.5\n0.2 2.5\n"))


@pytest.mark.parametrize("separator", [":", "::", "/", " & ", "_"])
def test_openmm_with_a_separator_of_the_user_s_own(separator):
    rows = "".join(f"{i}~{i}.03125\n" for i in range(12))
    text = f'#"Step"~"Temperature (K)"\n{rows}'.replace("~", separator)
    assert columns(text)["Temperature (K)"] == [i + 0.03125 for i in range(12)]
    assert (read(text[:-4]).rows, codes(read(text[:-4]))) == (11, ["cut_off"])


def test_each_hande_calculation_is_a_block():
    text = (
        "\n HANDE\n # iterations  space size\n 1  1.5\n 2  2.5\n\n CCMC\n ----\n"
        " Cluster combinations:\n 1 | 1\n 3  4\n # iterations  Shift  N_0\n 10  0.5  9\n"
    )
    assert columns(text, block=0) == {"iterations": [1, 2], "space size": [1.5, 2.5]}
    assert columns(text) == {"iterations": [10], "Shift": [0.5], "N_0": [9]}


def test_a_namd_minimisation_after_the_dynamics_is_not_the_default():
    def stage(command, steps, temperature):
        rows = "".join(f"ENERGY: {step} {temperature}\n" for step in steps)
        return f"TCL: {command} for 2 steps\nETITLE: TS TEMP\n{rows}"

    text = stage("Running", [0, 1, 2], 300) + stage("Minimizing", [2, 3, 4], 0)
    run = load(text)
    assert (run["TEMP"].tolist(), "minimisation" in codes(run)) == ([300] * 3, True)
    assert columns(text, block=1)["TEMP"] == [0] * 3
    assert load(text + stage("Running", [4, 5], 310))["TEMP"].tolist() == [310] * 2
    assert "minimisation" in codes(load(stage("Minimizing", [0, 1], 0)))


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\nITEM: ATOMS id x\n1 0.5\n", "LAMMPS dump"),
        ("Title\n\n2 atoms\n1 atom types\n0 9 xlo xhi\n\nAtoms\n\n1 1 0 0 0\n", "LAMMPS data"),
        ("2\nstep 0\nO 0.0 0.0 0.1\nH 0.0 0.7 -0.4\n", "XYZ"),
        ("Water\n    1\n    1SOL     OW    1   0.126   1.624   1.679\n 1.8 1.8 1.8\n", "GROMACS"),
        ("ATOM      1  N   MET A   1      27.340  24.430   2.614  1.00  9.67\n", "PDB"),
        ("Si\n1.0\n" + " 5.4 0.0 0.0\n" * 3 + "Si\n1\nDirect\n0.0 0.0 0.0\n", "POSCAR"),
        (" vasp.6.3.0 (build)\n POTCAR: PAW_PBE Si\n 1 2 3\n", "OSZICAR"),
        ("Salt\n  0  3  2\ntimestep  10  2  0  3  0.001\n 1.0 0.0 0.0\n", "HISTORY"),
        ("Compiler and run-time data\n===\nRASPA 3.0.1\n1 2\n", "RASPA 3"),
        (f"{files.AMBER_TOP}   NSTEP   ENERGY   RMS\n  1  -1.5E+03  2.0E+01\n", "minimisation"),
        (b"\0\0\x07\xcb\0\0\0\x03" + bytes(40), "xtc"),
        (b"T\0\0\0CORD" + bytes(40), "DCD"),
    ],
)
def test_a_file_that_holds_no_series_is_refused_by_name(content, kind):
    with pytest.raises(sr.ReadError, match=kind):
        read(content)


def test_a_table_that_only_resembles_a_structure_is_read():
    assert columns("3\nstep a b c\n1 0.5 1.5 2.5\n2 0.5 1.5 2.5\n")["step"] == [1, 2]
    assert columns("2\nname x y z\nA 0.5 1.5 2.5\nB 1.5 1.5 2.5\n", format="plain")["x"] == [
        0.5,
        1.5,
    ]


def test_each_window_of_a_fepout_is_a_block_without_its_equilibration():
    text = files.fep_window(0, 0.5, [(10, 9, 9)], [(20, 300, 1.5), (30, 301, 2.5)])
    text += files.fep_window(0.5, 1, [(10, 9, 9)], [(20, 302, 3.5), (40, 303, 4.5)])
    text += files.fep_rows([(50, 304, -7.5)]).replace("FepEnergy", "FepE_back")
    run = load(text)
    assert (run["dE (lambda 0.5 to 1)"].tolist(), "dG" in run) == ([3.5, 4.5], False)
    assert "Each lambda window is a block" in said(run)
    assert load(text, block=0)["dE (lambda 0 to 0.5)"].tolist() == [1.5, 2.5]
    assert (read(text, block=0).rows, columns(text, block=2)["dE"]) == (3, [-7.5])


def test_gomc_1_takes_its_steps_from_the_lines_of_moves():
    text = "ETITLE_BOX_0  TOTAL  LRC\nENERGY_BOX_0  9.5  1.5\nETITLE_BOX_1  TOTAL  LRC\n"
    text += "STITLE_BOX_0  VOLUME  TOTALMOL\nSTITLE_BOX_1  TOTALMOL\n"
    for step in (100, 200):
        text += f"MOVE_BOX_0  7  {step}\nENERGY_BOX_0  -{step}.5  2.5\nSTAT_BOX_0  8.5  30\n"
        text += f"MOVE_BOX_1  7  {step}\nENERGY_BOX_1  -3.5  0.5\nSTAT_BOX_1  {step + 1}\n"
    run = load(text)
    assert (run["TOTAL"].tolist(), run.times["TOTAL"].tolist()) == (
        [9.5, -100.5, -200.5],
        [0, 100, 200],
    )
    assert (run["TOTALMOL"].tolist(), run["TOTALMOL (box 1)"].tolist()) == ([30, 30], [101, 201])


def test_charmm_lines_that_grep_has_picked_out():
    lines = [f"DYNA>{i:9}{i / 4:13.5f}{-961671.5:13.5f}" + f"{i + 0.5:13.5f}" * 3 for i in (10, 20)]
    run = load("\n".join(lines) + "\n")
    assert list(run) == ["TOTEner", "TOTKe", "ENERgy", "TEMPerature"]
    assert (run["TOTEner"].tolist(), run["TEMPerature"].tolist()) == ([-961671.5] * 2, [10.5, 20.5])
    _, whole, expected = FILES["charmm"]
    assert columns("".join(x for x in whole.splitlines(True) if "DYNA" in x)) == expected


def test_the_windows_of_a_thermodynamic_integration_stay_apart():
    text = FILES["namd-ti"][1] + "#NEW TI WINDOW: LAMBDA 0.5\nTI:  10  9.5  9.5\n"
    text += "#10 STEPS OF EQUILIBRATION AT LAMBDA 0.5 COMPLETED\nTI:  20  7.5  7.5\n"
    assert {name: x.tolist() for name, x in load(text).items()} == {"VDW1": [7.5]}
    assert load(text, block=0)["VDW1"].tolist() == [1.5, 2.5]
