"""Fortran programs build against the installed library, and get Python's numbers bit for bit."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import needs
import numpy as np
import pytest

import steadyrun as sr

ROOT = Path(__file__).resolve().parents[1]
STRICT = ["-std=f2008", "-Wall", "-Wextra", "-Werror"]


@pytest.fixture(scope="module")
def installed(prefix, tmp_path_factory):
    """The installed tree, moved elsewhere."""
    needs.program("gfortran")
    if not any(prefix.rglob("steadyrun.mod")):
        needs.give_up("the library was built before gfortran was installed: remove build/native")
    return shutil.copytree(prefix, tmp_path_factory.mktemp("elsewhere") / "prefix")


def build(source, installed, folder, *options):
    where = f"-DCMAKE_PREFIX_PATH={installed}"
    subprocess.run(["cmake", "-S", source, "-B", folder, where, *options], check=True)
    subprocess.run(["cmake", "--build", folder], check=True)


def run(program):
    return subprocess.run(
        [program], cwd=program.parent, capture_output=True, text=True, check=True, timeout=60
    )


def test_the_example_stops_where_python_would(installed, tmp_path):
    build(ROOT / "examples" / "fortran", installed, tmp_path)
    printed = run(tmp_path / "heat_capacity").stdout
    monitor = sr.Monitor(
        ["energy"],
        derived={"Cv": "var(energy) / 2^2"},
        rtol={"energy": 0.01, "Cv": 0.05},
        max_samples=10_000_000,
    )
    energies = np.loadtxt(tmp_path / "energy.dat")
    assert [monitor.add(energy) for energy in energies].index(True) == len(energies) - 1
    result = monitor.result()
    assert sr.Monitor.load(tmp_path / "energy.ckpt").result() == result
    for line, (name, truth) in zip(printed.splitlines(), [("energy", 8), ("Cv", 4)], strict=True):
        mean, half_width = result[name].mean, result[name].half_width
        assert line.split() == [name, f"{mean:.4f}", "+-", f"{half_width:.4f}", "ok"]
        assert abs(mean - truth) < 2 * half_width
    assert result["energy"].warmup > 0


def seeded_tables():
    """By run, column and time: the reverse of Fortran's order."""
    rng = np.random.default_rng(1)
    tables = np.empty((2, 3, 6000))
    for seed, (x, w, phi) in enumerate(tables):
        x[:] = sr.processes.generate("ar1", 6000, seed=seed) + 30 * np.exp(-np.arange(6000) / 50)
        w[:] = rng.uniform(0.5, 1.5, 6000)
        phi[:] = rng.normal(5, 20, 6000) % 360
    return tables


def python_results(tables):
    options = {"confidence": 0.9, "rtol": 1e-3}
    first, second = (dict(zip(["x", "w", "phi"], table, strict=True)) for table in tables)
    shorter = {name: column[:4500] for name, column in second.items()}
    x, other = first["x"], second["x"]
    runs, weights = [x, shorter["x"]], [first["w"], shorter["w"]]
    return {
        "analyze": sr.analyze(x, **options),
        "mser5": sr.analyze(x[::2].astype(np.float32), method="mser5"),
        "weights": sr.analyze(x, weights=first["w"], **options),
        "period": sr.analyze(first["phi"], period=360, **options),
        "replications": sr.analyze_replications(runs, **options),
        "weighted_replications": sr.analyze_replications(runs, weights=weights, **options),
        "quantile": sr.analyze_quantile(x, 0.9, **options),
        "quantile_of_runs": sr.analyze_quantile(runs, 0.9, **options),
        "derived": sr.analyze_derived("var(x) / mean(w)", first, **options),
        "derived_of_runs": sr.analyze_derived("std(x)", [first, shorter], weights="w", **options),
        "outcomes": sr.analyze_replications(list(x[-10:]), **options),
        "compare": sr.compare(x, other, paired=True, **options),
        "compare_runs": sr.compare([x, other], weights, **options),
        "compare_derived": sr.compare(first, second, quantity="var(x)", **options),
    }


def new_monitor(rows):
    monitor = sr.Monitor(
        ["x", "w", "phi"],
        derived={"spread": "std(phi)"},
        weights={"x": "w"},
        period={"phi": 360},
        rtol={"x": 1e-3},
        atol={"phi": 1, "spread": 1},
    )
    monitor.extend(rows)
    return monitor


@pytest.mark.parametrize(
    "options",
    [[], ["-DOWN_MODULE=ON", "-DCMAKE_Fortran_FLAGS=-fdefault-integer-8"]],
    ids=["built_module", "installed_source_with_long_integers"],
)
def test_every_procedure_agrees_with_python(options, installed, tmp_path):
    build(ROOT / "tests" / "consumer" / "fortran", installed, tmp_path, *options)
    tables = seeded_tables()
    tables.tofile(tmp_path / "samples.bin")
    new_monitor(tables[0].T[:1000]).save(tmp_path / "python.ckpt")
    done = run(tmp_path / "numbers")
    assert re.fullmatch(r"steadyrun: cannot read 'missing.ckpt': .+\n", done.stderr)

    monitors = [new_monitor(table.T) for table in tables]
    for monitor, name in zip(monitors, ["first.ckpt", "second.ckpt"], strict=True):
        assert sr.Monitor.load(tmp_path / name).result() == monitor.result()

    expected = python_results(tables) | {"pooled": sr.Monitor.pool([monitors[1]] * 2)["spread"]}
    lines = {line.split()[0]: line.split(maxsplit=9)[1:] for line in done.stdout.splitlines()}
    for label, e in expected.items():
        assert [float(word) for word in lines[label][:4]] == [e.mean, *e.ci, e.standard_error]
        counts = [e.warmup, e.samples, e.required_samples or 0]
        assert lines[label][4:] == [*map(str, counts), e.status, e.reason], label

    x = tables[:, 0]
    difference, _, _, error = map(float, lines["compare_outcomes"][:4])
    a, b = x[0, -10:], x[1, -6:]
    assert difference == pytest.approx(a.mean() - b.mean())
    assert error == pytest.approx(np.sqrt(a.var(ddof=1) / 10 + b.var(ddof=1) / 6))

    sr.binning_se_scan(tables[0, 0] + 1j * tables[0, 1]).dump(tmp_path / "python", "z")
    for name in ["z_bin_scan.csv", "z_autocorr.csv"]:
        written = (tmp_path / "fortran" / name).read_text()
        assert written == (tmp_path / "python" / name).read_text()


@pytest.mark.parametrize(
    ("page", "language", "compiler", "package"),
    [
        ("fortran.md", "fortran", ["gfortran", *STRICT, "main.f90"], "steadyrun-fortran"),
        ("c.md", "c", ["cc", "-std=c99", "-pedantic", *STRICT[1:], "main.c"], "steadyrun"),
    ],
)
def test_the_manual_s_programs_link_by_pkg_config(
    page, language, compiler, package, installed, tmp_path
):
    (description,) = installed.rglob("steadyrun.pc")
    flags = subprocess.check_output(
        [needs.program("pkg-config"), "--cflags", "--libs", package],
        env=os.environ | {"PKG_CONFIG_PATH": str(description.parent)},
        text=True,
    )
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    blocks = re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    programs = [block for block in blocks if "end program" in block or "int main(" in block]
    assert programs
    for program in programs:
        (tmp_path / compiler[-1]).write_text(program, encoding="utf-8")
        subprocess.run([*compiler, *shlex.split(flags)], cwd=tmp_path, check=True)
        done = run(tmp_path / "a.out")
        assert done.stdout
        assert not done.stderr
