"""Which runs of a LAMMPS log belong together, and what their columns are."""

import pytest
from reader_fixtures import LOOP, MEMORY, codes, columns, lammps_run, load, read

START = (
    "pair_coeff * * 1 1\nvariable T0 equal 1\nvariable T equal 2*v_T0\nvariable i loop 9\n"
    "region wall block 0 1 0 1 0 1\ngroup hot type 1\ncompute 7 all temp\n"
    "fix 1 hot langevin v_T v_i 0.1 1\nfix_modify 1 temp 7\nfix 2 all wall/region wall lj93 1 1 2\n"
)


def is_joined(between):
    run = load(lammps_run(0, 50, START) + lammps_run(50, 100, between))
    assert ("other_blocks" in codes(run)) == (run.rows == 6)
    return run.rows == 11


@pytest.mark.parametrize(
    "between",
    [
        "pair_coeff * * 1 1\n",
        "variable other equal 2\ncompute 1 all msd\n",
        "region slab block 0 1 0 1 0 1\ngroup a type 2\n",
        'print "set up is done: $t"\nset up is done: 5\n',
        "Neighbor list info ...\n  update every 1 steps\n  pair build: half\n",
        "CITE-CITE-CITE\nsee the paper\nCITE-CITE-CITE\n",
        "label again\njump SELF again\nwrite_data a.data\nundump 1\n",
    ],
)
def test_runs_are_joined_across_what_changes_nothing(between):
    assert is_joined(between)


@pytest.mark.parametrize(
    "between",
    [
        "variable T0 equal 1.01\n",
        "next i\n",
        "neigh_modify exclude type 1 1\n",
        "kspace_modify slab 3\n",
        "group hot type 2\n",
        "region wall delete\nregion wall block 0 2 0 2 0 2\n",
        "compute_modify 7 extra/dof 0\n",
        "a_plugin_s_command 1\n",
        "    velocity all scale 2\n",
        'print "T = $T" file a.txt screen no\nvelocity all scale 2\n',
        "echo none\n",
        "log none\n",
    ],
)
def test_and_across_nothing_else(between):
    assert not is_joined(between)


def test_what_a_fix_prints_within_a_run_is_no_command():
    first = lammps_run(0, 50).replace("Loop", "energy is fine so far\nLoop")
    assert load(first + lammps_run(50, 100)).rows == 11


def test_a_coefficient_that_is_given_again_can_undo_another():
    stages = ["pair_coeff * * 1 1\n", "pair_coeff 1 1 2 1\n", "pair_coeff * * 1 1\n"]
    assert load("".join(lammps_run(50 * i, 50 * i + 50, s) for i, s in enumerate(stages))).rows == 6


def unechoed(first, last, above=""):
    return above + lammps_run(first, last).partition("\n")[2]


def test_runs_are_apart_for_as_long_as_the_echo_is_off():
    assert (
        load(lammps_run(0, 50) + unechoed(50, 100, "echo screen\n") + unechoed(100, 150)).rows == 6
    )
    assert load(unechoed(0, 50) + lammps_run(50, 100)).rows == 6


def test_screen_output_is_joined_with_a_note_unless_it_shows_a_change():
    first = unechoed(0, 50, "  Time step     : 1\n")
    assert "unseen_settings" in codes(load(first + unechoed(50, 100, "  Time step     : 1\n")))
    assert load(first + unechoed(50, 100, "  Time step     : 2\n")).rows == 6
    assert load(first + unechoed(50, 100, "Changing box ...\n")).rows == 6


@pytest.mark.parametrize(
    "minimisation",
    [
        unechoed(50, 70, "minimize 0 0 20 200\n"),
        unechoed(50, 70, "Setting up cg style minimization ...\n"),
        unechoed(50, 70) + "Minimization stats:\n",
        unechoed(50, 70, "minimize 0 0 20 200\n") + lammps_run(70, 70),
    ],
)
def test_the_default_is_the_last_dynamics(minimisation):
    for result in (load(lammps_run(0, 50) + minimisation), read(lammps_run(0, 50) + minimisation)):
        assert (result.rows, "minimisation" in codes(result)) == (6, True)
    assert "minimisation" in codes(load(minimisation))
    assert "minimisation" not in codes(load(minimisation + lammps_run(70, 100)))


def test_renamed_columns_keep_their_roles():
    def run(first, memory):
        rows = "".join(
            f"{s:8} {s % 7 + 0.5:12} {s % 3 + 0.5:12} 99.5\n" for s in (first, first + 10)
        )
        command = "run 10" if memory else "run 10 pre no"
        return f"{command}\n{memory}   n    Temp (K)     wall  %CPU\n{rows}{LOOP}"

    style = "thermo_style custom step temp cpu cpuuse\n"
    result = load(style + run(0, MEMORY) + run(10, "") + run(20, MEMORY))
    assert (list(result), result.time.tolist()) == (["Temp (K)"], [0, 10, 20, 30])


def test_labelled_rows_are_read_where_the_format_is_not_echoed():
    log = f"{MEMORY}Step Temp Press\n0 T=1.5 P2=-1e+03\n10 T=2.5 P2=4\n{LOOP}"
    assert columns(log) == {"Step": [0, 10], "Temp": [1.5, 2.5], "Press": [-1000, 4]}


def test_a_comment_does_not_make_scalar_averages_a_vector():
    text = "# Time-averaged data for fix 1\n# my run\n# TimeStep v_n\n0 2\n1 3\n2 4\n"
    assert columns(text) == {"TimeStep": [0, 1, 2], "v_n": [2, 3, 4]}
