"""Install each kind of package into a clean environment and use it: `make test-packages`.

Linux only. The git URL installs the last commit, and the others the working tree. SDIST_PYTHON
names another interpreter to install the sdist with.
"""

import json
import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
WHEELS = PROJECT["tool"]["cibuildwheel"]


def run(*command, **options):
    print("+", *command, flush=True)
    return subprocess.run(command, check=True, text=True, **options)


def install(folder, *requirements, python=sys.executable):
    run(python, "-m", "venv", folder)
    run(folder / "bin/pip", "install", "-q", *requirements)
    return folder / "bin"


def do_the_main_job(scripts):
    example = ROOT / "examples/argon/argon.csv"
    output = run(scripts / "steadyrun", example, "--json", stdout=subprocess.PIPE).stdout
    means = {row["column"]: row["mean"] for row in json.loads(output)}
    assert abs(means["Temperature (K)"] - 90) < 2, means


def add_group(scripts, group):
    run(scripts / "python", "-m", "pip", "install", "-q", "pip>=25.1")
    option = f"--group={ROOT / 'pyproject.toml'}:{group}"
    run(scripts / "pip", "install", "-q", "--only-binary=:all:", option)


def run_the_tests(scripts, command="python -m pytest {project}/tests"):
    run(scripts / "pip", "install", "-q", "pytest-xdist")
    program, *arguments = (word.format(project=ROOT) for word in command.split())
    run(
        scripts / program,
        *arguments,
        "-q",
        "-n",
        "auto",
        env=os.environ | WHEELS["test-environment"],
    )


def listed_wheels(platform, *options):
    listing = ("--platform", platform, "--archs", "all", "--print-build-identifiers", *options)
    output = run(sys.executable, "-m", "cibuildwheel", *listing, ROOT, stdout=subprocess.PIPE)
    return set(output.stdout.split())


def check_the_listed_wheels(work):
    """With no settings, cibuildwheel lists all that it offers for `requires-python`."""
    no_settings = work / "empty.toml"
    no_settings.write_text("[tool.cibuildwheel]\n")
    oldest = "cp" + PROJECT["project"]["requires-python"].removeprefix(">=").replace(".", "")
    for platform in ("linux", "macos", "windows"):
        listed = listed_wheels(platform)
        missing = listed_wheels(platform, "--config-file", no_settings) - listed
        assert not missing, sorted(missing)
        pythons = sorted({identifier.partition("-")[0] for identifier in listed})
        assert pythons[0] == oldest, pythons
        print(f"{platform}:", *pythons)


def main(work):
    check_the_listed_wheels(work)

    run(sys.executable, "-m", "build", "--outdir", work / "dist", ROOT, stdout=subprocess.DEVNULL)
    (sdist,), (wheel,) = work.glob("dist/*.tar.gz"), work.glob("dist/*.whl")
    run(sys.executable, "-m", "auditwheel", "repair", "-w", work / "repaired", wheel)
    (repaired,) = work.glob("repaired/*.whl")

    oldest = work / "oldest.txt"
    # Recent pyarrow does not declare that it needs NumPy 2, so it is held to its oldest too.
    needs = PROJECT["project"]
    bounds = (*needs["dependencies"], *needs["optional-dependencies"]["arrow"])
    oldest.write_text("\n".join(bounds).replace(">=", "=="))
    scripts = install(work / "wheel", repaired, "-c", oldest)
    do_the_main_job(scripts)
    os.environ["PIP_CONSTRAINT"] = str(oldest)
    add_group(scripts, *WHEELS["test-groups"])
    run_the_tests(scripts, WHEELS["test-command"])
    add_group(scripts, "test")
    # The tests use Zarr 3, which needs a later NumPy. They skip here, and run on the sdist.
    run(scripts / "pip", "uninstall", "-q", "-y", "zarr")
    run_the_tests(scripts)
    del os.environ["PIP_CONSTRAINT"]

    serial = "--config-settings=cmake.define.STEADYRUN_OPENMP=OFF"
    scripts = install(
        work / "sdist", sdist, serial, python=os.environ.get("SDIST_PYTHON", sys.executable)
    )
    run(scripts / "python", "-c", "from steadyrun import _core; assert not _core.has_openmp")
    do_the_main_job(scripts)
    add_group(scripts, "test")
    run_the_tests(scripts)

    do_the_main_job(install(work / "git", f"git+{ROOT.as_uri()}"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main(Path(folder))
