"""tqdm's real output, as the terminal, a log and the saved notebook get it."""

import io

import pytest
from nbformat.v4 import new_code_cell, new_output
from tqdm import tqdm

from hetsync_lib.companion.cli import progress
from hetsync_lib.companion.cli.progress import latest_progress, remove_bars


class Stderr(io.StringIO):
    """Keeps each write apart, as a kernel's messages do."""

    def __init__(self):
        super().__init__()
        self.writes = []

    def write(self, text):
        self.writes.append(text)

    def bar(self, description, total, leave=False):
        return tqdm(desc=description, total=total, leave=leave, file=self, mininterval=0, disable=False)


def cell_with(writes):
    return new_code_cell(outputs=[new_output("stream", name="stderr", text=text) for text in writes])


@pytest.mark.parametrize("total", [4, None])
@pytest.mark.parametrize("leave", [False, True])
def test_bars_leave_nothing_in_the_notebook(total, leave):
    stderr = Stderr()
    with stderr.bar("Modes [2]", total, leave) as bar:
        bar.update()
    cell = cell_with(stderr.writes)
    remove_bars(cell)
    assert cell.outputs == []


def test_what_is_written_among_nested_bars_stays():
    stderr = Stderr()
    stderr.write("before\r\n")
    with stderr.bar("Edges", 2) as outer, stderr.bar("Sweep", 4) as inner:
        inner.update()
        stderr.write("a.py:1: UserWarning: see [1:20]\n")
        outer.update()
    cell = cell_with(stderr.writes)
    remove_bars(cell)
    assert [output.text for output in cell.outputs] == ["before\r\na.py:1: UserWarning: see [1:20]\n"]


def test_the_latest_bar_is_shown_until_it_is_erased():
    stderr = Stderr()
    with stderr.bar("Sweep", 4) as bar:
        bar.update(3)
        assert latest_progress("".join(stderr.writes)).startswith("Sweep:  75% 3/4 [")
    assert latest_progress("".join(stderr.writes)) == ""
    assert latest_progress("a warning\n") is None


def test_a_log_gets_a_plain_line_now_and_then(monkeypatch, capsys):
    now = 0
    monkeypatch.setattr(progress, "monotonic", lambda: now)
    with progress.Progress({}) as status:
        for now in range(70):
            status.show(f"at {now}")
    assert capsys.readouterr().err == "at 30\nat 60\n"
