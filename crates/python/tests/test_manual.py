"""Runs the Python examples of the README and the manual."""

import re

import pytest
from conftest import ROOT

EXAMPLE = r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?"
PAGES = [
    page
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    if "```python" in page.read_text()
]


def test_the_readme_opens_with_a_real_model_and_its_output(command, instances):
    model, shown = re.findall(r"```text\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[:2]
    assert model == (instances / "machines.frac").read_text()
    printed = command("solve", instances / "machines.frac").stdout
    assert set(shown.splitlines()) <= set(printed.splitlines())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_example_runs_and_prints_what_is_shown(page, monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "instances").symlink_to(ROOT / "instances")
    names = {}
    examples = re.findall(EXAMPLE, page.read_text(), re.DOTALL)
    assert examples
    for code, shown in examples:
        exec(code, names)
        printed = capsys.readouterr().out
        assert not shown or printed == shown
