"""The examples in the manual and in the docstrings run."""

import doctest
import importlib
import inspect
import pkgutil
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import steadyrun
from steadyrun._cli import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
GUIDES = [ROOT / "docs" / "derived-guide.md", ROOT / "docs" / "cfd.md"]
MODULES = [
    module.name
    for module in pkgutil.walk_packages(steadyrun.__path__, "steadyrun.")
    if not module.name.endswith("__main__")
]


def blocks(page, language):
    pattern = rf"(?<!<!-- not run -->\n)^```{language}\n(.*?)^```"
    return re.findall(pattern, page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def pages_with(language):
    pages = (page for page in PAGES if page not in GUIDES and blocks(page, language))
    return [pytest.param(page, id=page.name) for page in pages]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples(page):
    names = {"__name__": "__main__"}
    for block in blocks(page, "python"):
        if block.startswith(">>>"):
            example = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(example, clear_globs=False).failed == 0
            names = example.globs
        else:
            exec(compile(block, page.name, "exec"), names)


def worked_examples():
    sections = (part for page in GUIDES for part in page.read_text("utf-8").split("\n## ")[1:])
    return [
        pytest.param(part, id=part.partition("\n")[0]) for part in sections if "```python" in part
    ]


def without_numbers(text):
    """The digits may move with the method or the platform. The guide asserts what must hold."""
    return " ".join(re.sub(r"-?\d[\d.]*(e[-+]?\d+)?", "#", text).split())


@pytest.mark.parametrize("section", worked_examples())
def test_the_guide_s_programs_and_commands(section, capsys):
    if "import simpy" in section:
        pytest.importorskip("simpy")
    Path("examples").symlink_to(ROOT / "examples")
    names = {"__name__": "__main__"}
    found = re.findall(r"^```(python|console)\n(.*?)^```", section, re.DOTALL | re.MULTILINE)
    assert found
    for language, block in found:
        if language == "python":
            exec(compile(block, "guide", "exec"), names)
            continue
        for command, shown in re.findall(
            r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block.replace("\\\n", ""), re.M
        ):
            program, *arguments = shlex.split(command)
            capsys.readouterr()
            if program == "python":
                printed = subprocess.check_output([sys.executable, *arguments], text=True)
            else:
                assert (program, main(arguments)) == ("steadyrun", 0)
                printed = capsys.readouterr().out
            assert without_numbers(printed) == without_numbers(shown), command


@pytest.mark.parametrize("page", pages_with("cpp"))
def test_whole_cpp_programs(page, prefix):
    (library,) = prefix.glob("lib*/libsteadyrun.a")
    for block in blocks(page, "cpp"):
        if "int main(" in block and "MPI_" not in block:
            Path("main.cpp").write_text(block, encoding="utf-8")
            flags = ["-std=c++17", "-fopenmp", f"-I{prefix}/include"]
            subprocess.run(["c++", *flags, "main.cpp", library], check=True)
            subprocess.run(["./a.out"], check=True, timeout=60)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_shows_what_the_example_prints(capsys):
    Path("examples").symlink_to(ROOT / "examples")
    assert main(["examples/argon/argon.csv"]) == 0
    (shown,) = blocks(ROOT / "README.md", "text")
    assert without_numbers(capsys.readouterr().out) == without_numbers(shown)


def test_only_the_dispatched_kernels_use_avx():
    pattern = r'_mm(256|512)_|target(_clones)?\("[^)]*avx'
    sources = (ROOT / "cpp").rglob("*.[ch]pp")
    using = [path for path in sources if re.search(pattern, path.read_text("utf-8"))]
    assert sorted(path.name for path in using) == ["avx2.cpp", "avx512.cpp"]


def public_names(module):
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.ismodule(value):
            yield from public_names(value)
        elif callable(value):
            yield f"{module.__name__}.{name}", value


def test_every_public_function_and_class_has_an_example():
    """An adapter's needs a simulation, so it is no doctest."""
    docstrings = {name: value.__doc__ or "" for name, value in public_names(steadyrun)}
    assert "steadyrun.adapters.simpy.Tally" in docstrings
    assert [
        name for name, text in docstrings.items() if not re.search(">>> |Example::", text)
    ] == []


def test_docstring_examples():
    results = [doctest.testmod(importlib.import_module(name)) for name in ["steadyrun", *MODULES]]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 20
