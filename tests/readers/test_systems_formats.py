"""Flow, reactors, networks, chains and benchmarks: what their programs' options make them write."""

import csv
import io
import json
import sys

import numpy as np
import pytest
from format_fixtures.systems import BEHAVIOR_SPACE, CSV_R, OPENMC, VEC, jmh
from hypothesis import given, settings
from hypothesis import strategies as st
from reader_fixtures import codes, load, read, said

import steadyrun as sr


def lists(run):
    return {
        name: [x.tolist() for x in values] if isinstance(values, list) else values.tolist()
        for name, values in run.items()
    }


@pytest.mark.parametrize(
    ("header", "row", "first", "last"),
    [
        (
            "# Forces\n# Time forces(pressure viscous)\tmoment(pressure viscous)",
            "((1 2 3) (4 5 6)) ((7 8 9) (10 11 12))",
            "forces_pressure_x",
            "moment_viscous_z",
        ),
        (
            "# Time\tforces(pressure, viscous) moment(pressure, viscous)",
            "(((1 2 3) (4 5 6)) ((7 8 9) (10 11 12)))",
            "forces_pressure_x",
            "moment_viscous_z",
        ),
        ("# Probe 0 (0 0 0)\n# Time 0 1", "(1 2 3 4 5 6) (7 8 9 10 11 12)", "0_xx", "1_zz"),
        (
            "# Region type : patch outlet\n# Time    \tsum(phi)\tareaAverage(U)",
            "1\t(2 3 12)",
            "sum(phi)",
            "areaAverage(U)_z",
        ),
    ],
)
def test_openfoam_names_each_component(header, row, first, last):
    run = load(f"{header}\n0.5\t{row}\n1\t{row}\n")
    assert (run.format, run.time.tolist()) == ("openfoam", [0.5, 1])
    assert (next(iter(run)), list(run)[-1], run[first][0], run[last][1]) == (first, last, 1, 12)


def test_openfoam_restarts_lost_probes_and_cut_vectors():
    def probes(times, x):
        rows = "".join(f"{t} ({x} 0 0) (-1e+300 -1e+300 -1e+300)\n" for t in times)
        return f"# Probe 0 (0 0 0)\n# Probe 1 (9 9 9)  # Not Found\n# Probe 0 1\n# Time\n{rows}"

    run = load(probes(range(6), 1) + "6 (1 0\n" + probes(range(4, 8), 2) + "8 (2 0 0) (1 1 1.2")
    assert (list(run), run["0_x"].tolist()) == (["0_x", "0_y", "0_z"], [1] * 4 + [2] * 4)
    assert {"restart", "probe_not_found", "cut_off"} <= set(codes(run))


def test_names_between_tabs_may_hold_spaces():
    assert read("# Time    \tmass flow\tp\n1\t2\t3\n").header == ("Time", "mass flow", "p")


def test_openfoam_solver_counters_and_patches():
    header = "# Solver information\n# Time   \tp_solver\tp_initial\tp_iters\tp_converged\n"
    assert lists(load(header + "1\tGAMG\t0.5\t9\tfalse\n2\tGAMG\tN/A\t4\ttrue\n")).keys() == {
        "p_initial"
    }
    rows = "".join(f"{t}\tlid\t{t + 1}\n{t}\twall\t{t + 5}\n" for t in (1, 2))
    run = load(f"# y+ ()\n# Time     \tpatch\tmax\n{rows}")
    assert lists(run) == {"max[lid]": [2, 3], "max[wall]": [6, 7]}


def test_fluent_monitors_and_restarts():
    run = load('"Convergence history of Cd"\n"Flow Time" "Cd"\n0.5 1.5\n1 2.5\n')
    assert (lists(run), run.time_column) == ({"Cd": [1.5, 2.5]}, "Flow Time")
    top = '"r"\n"Iteration" "t-out etc.."\n("Iteration" "time" "iters-per-timestep")\n'
    run = load(f"{top}1 1 9\n2 2 9\n3 9 9\n{top}3 3 9\n4 4 9\n")
    assert lists(run) == {"time": [1, 2, 3, 4]}


@pytest.mark.parametrize("top", ["", "VARIABLES = \\\n"])
@pytest.mark.parametrize(("row", "step"), [("0,{i},9", "Outer_Iter"), ("{i},0,{j}", "Time_Iter")])
def test_su2_goes_by_the_outermost_loop_that_moves(top, row, step):
    header = '"Time_Iter","Outer_Iter","Inner_Iter",  "CL"  ,"LinSolIter","Time(sec)"\n'
    rows = "".join(f"{row.format(i=i, j=i % 3)}, {i}.5, 4, 0.1\n" for i in range(6))
    run = load(top + header + rows)
    assert (list(run), run.time_column, run.rows) == (["CL"], step, 6)


def test_each_tecplot_zone_is_a_block():
    text = 'variables = time, p\nzone t="a"\n0 1\n1 2\nZONE T="b J=7"\n0 3\n1 4\n'
    assert [read(text, block=i)["p"].tolist() for i in (0, 1)] == [[1, 2], [3, 4]]


def batches(first, last, inactive, generations=1):
    rows = ""
    for count in range((first - 1) * generations, last * generations):
        batch, generation = divmod(count, generations)
        average = "    9.00000 +/- 0.10000" * (count > inactive * generations)
        rows += f"  {batch + 1:>7}/{generation + 1}   {count + 1:8.5f}    6.00000{average}\n"
    return OPENMC + rows


@pytest.mark.parametrize("generations", [1, 3])
def test_openmc_keeps_the_active_generations_across_a_restart(generations):
    run = load(batches(1, 8, 2, generations) + batches(6, 9, 2, generations) + "  10/1  1.41")
    assert run["k"].tolist() == list(range(2 * generations + 1, 9 * generations + 1))
    assert run.time.tolist() == run["k"].tolist()


def test_each_openmc_calculation_is_a_block():
    text = batches(1, 8, 2) + batches(1, 5, 3)
    assert (load(text)["k"].tolist(), load(text, block=0).rows) == ([4, 5], 6)


def test_vectors_of_one_name_are_all_chosen_by_it_and_keep_their_ties():
    text = VEC + 'vector 0 Net.a "queue length" TV\n0 1 5\nvector 1 Net.b "queue length" ETV\n'
    run = load(text + "1 7 2 8\n0 2 6\n0 2 7\n0 3 7\n1 9 4 9\n", "queue length")
    assert lists(run) == {"queue length Net.a": [5, 6, 7, 7], "queue length Net.b": [8, 9]}
    assert [times.tolist() for times in run.times.values()] == [[1, 2, 2, 3], [2, 4]]


def test_omnetpp_repetitions_are_pooled_and_other_settings_are_not():
    records, horizontal = CSV_R, "run,load,repetition,module,name,rowtype,data...\n"
    for i, setting in enumerate((1, 1, 2)):
        records += f'r{i},itervar,,,load,{setting},,\nr{i},param,,,x,"a\nb",,\n'
        records += f'r{i},vector,N.q,wait,,,"1 2","{i} 7"\n'
        horizontal += (
            f"r{i},{setting},{i},N.q,wait,TIME,1,2\nr{i},{setting},{i},N.q,wait,VALUE,{i},7\n"
        )
    for text in (records, horizontal, records.replace(",", ";"), horizontal.replace(",", "\t")):
        expected = {"wait N.q (load=1)": [[0, 7], [1, 7]], "wait N.q (load=2)": [2, 7]}
        assert lists(load(text)) == expected


def test_a_plain_vector_name_is_not_given_to_the_times():
    title = "Hop count Net.tic[0] (#0 - General-0)"
    for columns in ((), ("Hop count",), (title,)):
        run = load(f'"{title}",\n0.5,4\n0.75,6\n', *columns)
        assert (lists(run), run.time.tolist()) == ({"Hop count": [4, 6]}, [0.5, 0.75])


def test_netlogo_pools_only_the_runs_that_share_their_parameters():
    runs = {1: 50, 2: 50, 3: 60}
    table = '"[run number]","density","wind","random-seed","[step]","fires"\n' + "".join(
        f'"{run}","{density}","2","{run}","{step}","{run + step}"\n'
        for step in range(3)
        for run, density in runs.items()
        if (run, step) != (2, 2)
    )
    spreadsheet = (
        '"[run number]","1","1","2","2","3","3"\n"density","50",,"50",,"60",\n'
        '"wind","2",,"2",,"2",\n'
        '"[reporter]","[step]","fires","[step]","fires","[step]","fires"\n"[max]",2,3,1,3,2,5\n\n'
        '"[all run data]","[step]","fires","[step]","fires","[step]","fires"\n'
        ",0,1,0,2,0,3\n,1,2,1,3,1,4\n,2,3,,,2,5\n"
    )
    expected = {"fires[density=50]": [[1, 2, 3], [2, 3]], "fires[density=60]": [3, 4, 5]}
    for text in (table, BEHAVIOR_SPACE + table, BEHAVIOR_SPACE + spreadsheet):
        assert lists(load(text)) == lists(load(text.replace(",", ";"))) == expected


def chain(offset=0):
    rows = [(t, t + offset) for t in range(10, 70, 10)] + [(t, -t) for t in range(10, 70, 10)]
    return "".join(f"{t}  {x}\n" for t, x in [*rows, *((t, 0.5) for t in range(20, 70, 10))])


INDEX = "mu 1 6\nb[1,2] 7 12\nlate 13 17\n"


@pytest.mark.parametrize(
    ("names", "index"), [("CODAchain{}.txt", "CODAindex.txt"), ("coda{}.txt", "codaIndex.txt")]
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_coda_chains_are_parted_by_their_index(write, names, index, encoding):
    write(INDEX.replace("\n", "\r\n").encode(encoding), index)
    run = sr.load([write(chain(i).encode(encoding), names.format(i)) for i in (1, 2)])
    assert (run.format, list(run)) == ("coda", ["mu", "b[1,2]", "late"])
    assert ([x[0] for x in run["mu"]], run.times["late"][0][0]) == ([11, 12], 20)


def test_a_coda_chain_that_does_not_fit_its_index(write):
    with pytest.raises(sr.ReadError, match="index is not beside it"):
        sr.read(write(chain(), "CODAchain1.txt"))
    write(INDEX, "CODAindex.txt")
    run = sr.load(write(chain()[:-20], "CODAchain1.txt"))
    assert (list(run), "'late'" in said(run)) == (["mu", "b[1,2]"], True)
    with pytest.raises(sr.ReadError, match="more lines than"):
        sr.read(write(chain() + "70  1\n", "CODAchain1.txt"))
    write("mu 1 7\nb 8 17\n", "CODAindex.txt")
    with pytest.raises(sr.ReadError, match="'mu' are not one series"):
        sr.read(write(chain(), "CODAchain1.txt"))


@pytest.mark.parametrize("indent", [4, None])
def test_jmh_forks_are_replications(indent):
    text = jmh(("a", [[1, 2], [3, "+INF"]]), ("b", [[5, 6]]), indent=indent)
    names = [f"Sort.{name} text={{a (avgt, ns/op)" for name in "ab"]
    assert lists(load(text)) == {names[0]: [[1, 2], [3, np.inf]], names[1]: [5, 6]}
    cut = load(text[: text.rindex("6")])
    assert (list(cut), "cut_off" in codes(cut)) == (names[:1], True)
    sampled = jmh(("a", [[[[1, 3], [5, 1]], [[7, 2]]]]), key="rawDataHistogram", indent=indent)
    assert read(sampled)["rawData"].tolist() == [2, 7]


def test_json_lines_with_gaps_late_keys_and_a_cut_end():
    text = '{"x": 1, "y": null}\n{"y": "NaN", "x": 2}\n\n{"y": 3}\n'
    table = read(text + '{"x": 4.2')
    assert (table.rows, table.missing, "cut_off" in codes(table)) == (3, {"x": 1, "y": 1}, True)
    padded = json.dumps({"x": 1, "pad": "a" * 50_000}) + "\n"
    assert "'late'" in said(read(padded * 50 + '{"x": 1, "late": 2}\n'))


def test_k6_metrics_are_kept_apart():
    points = [("vus", 1), ("wait", 250), ("vus", 2), ("wait", 350)]
    table = "metric_name,timestamp,metric_value,check,status\n" + "".join(
        f"{name},{1700000000 + i},{x},,200\n" for i, (name, x) in enumerate(points)
    )
    lines = '{"type":"Metric","data":{"name":"vus"},"metric":"vus"}\n' + "".join(
        json.dumps({"metric": name, "type": "Point", "data": {"value": x}}) + "\n"
        for name, x in points
    )
    for text, column in ((table, "metric_value"), (lines, "data.value")):
        assert lists(load(text)) == {f"{column}[vus]": [1, 2], f"{column}[wait]": [250, 350]}


def test_a_late_failure_in_jmeter_is_a_row():
    rows = "".join(f"{1700000000000 + i},{i % 7},home,200,5\n" for i in range(2000))
    failure = "1700000002000,9000,home,Non HTTP response code: java.net.SocketException,5\n"
    run = load(f"timeStamp,elapsed,label,responseCode,allThreads\n{rows}{failure}")
    assert (list(run), run["elapsed"][-1]) == (["elapsed"], 9000)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('VARIABLES = "x" "y"\nZONE I=2, J=2\n0 1\n1 2\n', "field on a mesh"),
        ('VARIABLES = "x" "y"\nZONE I=2, DATAPACKING=BLOCK\n0 1\n1 2\n', "BLOCK"),
        (
            "The OpenMC Monte Carlo Code\n==> FIXED SOURCE TRANSPORT SIMULATION <==\n",
            "fixed-source",
        ),
        (f"{VEC}scalar Net.a sent 5\nscalar Net.b sent 6\n", "scalars"),
        (f"file 512 1700000000\n{VEC}vector 0 N a ETV\n0 1 2 3 4 5 6\n", "index"),
        (f"{VEC}vector 0 N a TV\n0 1 2\n1 2 3\n", "line 8: the row is of vector 1"),
        (f"{CSV_R}r,scalar,N,sent,,,,\n", "no vectors"),
        (f'{CSV_R}r,vector,N,a,,,"1 2","3"\n', "2 times and 1 value"),
        (f'{BEHAVIOR_SPACE}"[run number]","1"\n"[final value]","x"\n,"3"\n', "final values"),
        (INDEX, "CODA index"),
        (jmh(("a", [[1, 2]])).replace("1,", "1"), "line 15: the JSON is broken"),
        (jmh(("a", [1, 2])), "no lists of scores"),
        ('{"x": 1}\n{"x": 2\n{"x": 3}\n', "line 2: the line is no whole JSON"),
        ('{"x": 1}\n{"x": 2}\n{"x": "oops"}\n', "line 3: 'oops' in column 'x'"),
    ],
)
def test_what_is_refused_says_why(text, cause):
    with pytest.raises(sr.ReadError, match=cause):
        read(text)


def inference_data(draws):
    h5py, file = pytest.importorskip("h5py"), io.BytesIO()
    with h5py.File(file, "w") as root:
        group = root.create_group("posterior")
        axes = {"chain": range(3), "draw": range(draws.shape[1]), "site": [b"x", b"y"]}
        for name, labels in axes.items():
            group.create_dataset(name, data=list(labels)).make_scale(name)
        for name, values in (("b", draws), ("time", draws[:, :, 0] + 1)):
            array = group.create_dataset(name, data=values)
            for dimension, axis in zip(array.dims, axes, strict=False):
                dimension.attach_scale(group[axis])
        group["elsewhere"] = h5py.ExternalLink("other.h5", "/x")
    return file.getvalue()


def test_arviz_chains_are_replications(monkeypatch):
    draws = np.random.default_rng(0).normal(size=(3, 400, 2))
    data = inference_data(draws)
    run = load(data)
    assert (run.format, list(run), run.runs) == ("arviz-netcdf", ["time", "b[x]", "b[y]"], 3)
    assert sr.analyze_many(run)["b[y]"] == sr.analyze_replications(list(draws[:, :, 1]))
    assert np.array_equal(load(data, block=1)["b[x]"], draws[1, :, 0])
    with pytest.raises(sr.ReadError, match="cut off"):
        read(data[:-3000])
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(sr.ReadError, match=r"steadyrun\[hdf5\]"):
        read(data)


def _rows(form, xs):
    return "".join(form.format(i=i + 1, x=repr(x)) + "\n" for i, x in enumerate(xs))


def _csv_r(xs):
    file, times = io.StringIO(), " ".join(map(str, range(len(xs))))
    csv.writer(file).writerow(["r", "vector", "N", "x", "", "", times, " ".join(map(repr, xs))])
    return CSV_R + file.getvalue()


WRITERS = {
    "openfoam": lambda xs: "# Probe 0 (0 0 0)\n# Time 0\n" + _rows("{i} ({x} 0 1)", xs),
    "fluent-report": lambda xs: '"r"\n"Iteration" "x"\n("Iteration" "x")\n' + _rows("{i} {x}", xs),
    "tecplot": lambda xs: 'VARIABLES = \\\n"Inner_Iter","x"\n' + _rows("  {i},  {x}", xs),
    "omnetpp-vec": lambda xs: f"{VEC}vector 0 N x ETV\n" + _rows("0\t{i}\t{i}.5\t{x}", xs),
    "omnetpp-csv": lambda xs: '"x N.a (#0 - r)",\n' + _rows("{i},{x}", xs),
    "omnetpp-csv-r": _csv_r,
    "netlogo": lambda xs: (
        f'{BEHAVIOR_SPACE}"[run number]","[step]","x"\n' + _rows('"1","{i}","{x}"', xs)
    ),
    "jmh-json": lambda xs: jmh(("x", [xs])),
    "jsonl": lambda xs: _rows('{{"step": {i}, "x": {x}}}', xs),
    "beast-log": lambda xs: "Sample\tposterior\t\n" + _rows("{i}\t{x}\t", xs),
    "mrbayes-p": lambda xs: "[ID: 1]\nGen\tLnL\n" + _rows("{i}\t{x}", xs),
}


@pytest.mark.parametrize("format", WRITERS)
@given(st.lists(st.floats(-1e290, 1e290), min_size=1, max_size=30), st.sampled_from(["\n", "\r\n"]))
@settings(max_examples=25, derandomize=True, deadline=None)
def test_any_values_come_back_exactly(format, xs, line_end):
    run = load(WRITERS[format](xs).replace("\r", "").replace("\n", line_end))
    assert (run.format, next(iter(run.values())).tolist()) == (format, xs)


FIELDS = ("apiritif", "arviz", "beast", "cmdstan", "fluent", "jags", "jm", "k6", "mrbayes")
FIELDS += ("netlogo", "ns3", "omnetpp", "openfoam", "openmc", "simpy", "su2")


def test_real_files_read_as_expected(shared):
    entries = json.loads((shared / "formats" / "expected.json").read_text())
    entries = [entry for entry in entries if entry["file"].startswith(FIELDS) and entry["rows"]]
    assert entries
    for entry in entries:
        path, probe = shared / "formats" / entry["file"], entry["probe"]
        table = sr.read(path)
        found = (table.format, list(table.header[: len(entry["columns"])]), table.rows)
        assert found == (entry["format"], entry["columns"], entry["rows"]), path
        values = list(table.values())[probe["index"]]
        assert (values[0], values[-1]) == (probe["first"], probe["last"]), path
        assert values.mean() == pytest.approx(probe["mean"], rel=1e-12), path
        for block, rows in enumerate(entry.get("rows_per_block", ())):
            assert sr.read(path, block=block).rows == rows, path


@pytest.mark.parametrize(
    ("name", "mean", "within"),
    [
        ("formats/openmc_keff_pincell.out", 1.39245, 5e-6),  # as OpenMC prints it
        ("formats/jmh_blake3.json", 26.2892641121611, 1e-12),  # JMH's own score
        ("misreads/omnetpp_csv_r.csv", 5, 0.005),
        ("misreads/omnetpp_plain_name.csv", 5, 0.005),
    ],
)
def test_the_first_metric_of_a_real_file(shared, name, mean, within):
    assert next(iter(sr.load(shared / name).values())).mean() == pytest.approx(mean, abs=within)


def test_a_coda_chain_away_from_its_index_does_not_pass_for_one_series():
    stacked = "".join(f"{t}  {x + t / 8}\n" for x in (0, 50) for t in range(10, 90, 10))
    with pytest.raises(sr.ReadError, match="looks like a CODA chain"):
        read(stacked)
    assert read(stacked, format="plain").rows == 16
    assert "may be 2 series on end" in said(read(stacked.replace("  ", "\t")))
    assert not read(stacked[: stacked.index("10  5")]).notes
