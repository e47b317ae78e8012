"""Runs the code samples of the README and the docs, and follows their links."""

import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import types
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
TIMING = re.compile(r'\d+(\.\d+)? ?m?s\b|(?<="seconds": )[\d.]+')
ANSWERS = (0, 10, 20, 30)  # the exit codes of a solve that worked
RELEASES = ["0ba92e1", "a3100d1"]

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_samples(page, namespace):
    text = page.read_text(encoding="utf-8")
    for block in BLOCK.finditer(text):
        indent, language, body = block.groups()
        body = re.sub(f"(?m)^{indent}", "", body)
        if language == "python":
            lines_above = "\n" * text.count("\n", 0, block.start(3))  # for tracebacks
            exec(compile(lines_above + body, str(page), "exec"), namespace)
        elif language == "console":
            before, *exchanges = re.split(r"(?m)^\$ ", body)
            assert not before, "a console block starts with a command"
            for exchange in exchanges:
                command, *shown = exchange.replace("\\\n", "").splitlines()
                run_command(command, shown)


def run_command(command, shown):
    path = [sysconfig.get_path("scripts"), str(Path(sys.executable).parent), os.environ["PATH"]]
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        env={**os.environ, "PATH": os.pathsep.join(path)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=300,
    )
    story = f"$ {command}\n{done.stdout}"
    shows_an_error = any(line.startswith("maxdpll: ") for line in shown)
    assert done.returncode in ANSWERS or shows_an_error, story
    printed = map(without_timings, done.stdout.splitlines())
    for line in map(without_timings, shown):
        if line not in ("", "...") and not line.startswith("c "):
            pattern = ".*".join(map(re.escape, line.split("...")))
            # `printed` is used up as it is searched, so the order counts too.
            assert any(re.fullmatch(pattern, each) for each in printed), f"no {line!r} in\n{story}"


def without_timings(line):
    return " ".join(TIMING.sub("TIME", line).split())


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    for link in re.findall(r"\]\(([^)\s]+)", re.sub(r"`[^`]*`", "", prose(page))):
        if not re.match(r"\w+:", link):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield link


@pytest.fixture
def namespace(tmp_path, monkeypatch):
    return fresh_namespace(ROOT, tmp_path, monkeypatch)


def fresh_namespace(project, folder, monkeypatch):
    """Where one page's samples run, beside a copy of the examples."""
    shutil.copytree(project / "examples", folder / "examples")
    monkeypatch.chdir(folder)
    module = types.ModuleType("samples")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    return vars(module)


@every_page
def test_the_samples_run(page, namespace):
    run_samples(page, namespace)


@pytest.mark.parametrize("release", RELEASES)
def test_the_samples_of_a_release_still_run(release, tmp_path, monkeypatch):
    command = ["git", "archive", release, "README.md", "docs", "examples"]
    archive = shutil.which("git") and subprocess.run(command, cwd=ROOT, capture_output=True).stdout
    if not archive:
        pytest.skip("this copy has no history")
    old = tmp_path / "release"
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(old, filter="data")
    for page in [old / "README.md", *sorted((old / "docs").glob("*.md"))]:
        run_samples(page, fresh_namespace(old, tmp_path / page.stem, monkeypatch))


@every_page
def test_the_links_resolve(page):
    assert list(broken_links(page)) == []


@pytest.mark.parametrize(
    "sample",
    [
        "```python\nassert 1 == 2\n```",
        "- a list\n  ```python\n  assert 1 == 2\n  ```",
        "```console\n$ false | cat\n```",
        "```console\n$ echo o 31\no 3\n```",
        "```console\n$ echo a; echo b\nb\n...\na\n```",
    ],
)
def test_a_wrong_sample_is_caught(sample, namespace):
    Path("page.md").write_text(sample)
    with pytest.raises(AssertionError):
        run_samples(Path("page.md"), namespace)


def test_a_broken_link_is_caught(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A title\n[a](page.md#a-title) [b](#other) [c](gone.md)")
    assert list(broken_links(page)) == ["#other", "gone.md"]
