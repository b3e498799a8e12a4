"""What Python's users expect of any package."""

import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
import types
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from typing import Any

import networkx as nx
import pytest
from conftest import ROOT

import cbqoa
from cbqoa import _native, _progress

# Tuning QAOA on this takes many minutes, so a test that starts it and ends has stopped it.
ENDLESS = partial(cbqoa.compile, nx.random_regular_graph(3, 20, seed=1), algorithm="qaoa", layers=30, threads=1)


def python(code: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)


def test_importing_and_compiling_need_no_other_package() -> None:
    code = """import sys
before = set(sys.modules)
import cbqoa
cbqoa.compile({(0,): 1, (0, 1): -2}, layers=1)
print({name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"""
    assert python(code).stdout == "{'cbqoa'}\n"


def test_a_missing_package_is_named_with_its_extra(compiled: cbqoa.Compiled, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "qiskit", None)
    with pytest.raises(ImportError, match=r"cbqoa\[qiskit\]"):
        compiled.to_qiskit()
    assert "cbqoa[dimod]" in python("import sys; sys.modules['dimod'] = None; import cbqoa.dimod").stderr


def test_notices_are_warnings_at_the_callers_line(graph: nx.Graph) -> None:
    with pytest.warns(cbqoa.Notice) as notices:
        compiled = cbqoa.compile(graph, algorithm="qaoa", start="0001", layers=1)
    assert [str(notice.message) for notice in notices] == compiled.report["notices"] + compiled.report["warnings"]
    assert "`start`" in str(notices[0].message) and notices[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        cbqoa.compile(graph, algorithm="qaoa", start="0001", layers=1, quiet=True)


def test_results_pickle_and_describe_themselves(graph: nx.Graph, compiled: cbqoa.Compiled) -> None:
    decoded, solved = compiled.decode({"1001": 3, "1000": 1}), cbqoa.solve(graph, start="0000", rounds=1)
    for result in (compiled, decoded, decoded.best, solved, solved.best, compiled.problem, compiled.verify()):
        copy = pickle.loads(pickle.dumps(result))
        assert (repr(copy), str(copy)) == (repr(result), str(result)) and " at 0x" not in repr(result)
    for result in (compiled, decoded, solved):
        assert "<svg" in pickle.loads(pickle.dumps(result))._repr_html_()
    assert repr(decoded.best) == "<RankedSolution {b, 3} | {a, ('d', 4)}: objective 13, count 3>"
    copy = pickle.loads(pickle.dumps(compiled))
    assert (copy.qasm, copy.report, copy.to_qiskit()) == (compiled.qasm, compiled.report, compiled.to_qiskit())
    assert copy.decode({"1001": 3}).best.values == {"a": 1, "b": 0, 3: 0, ("d", 4): 1}


def test_a_label_stays_text_in_a_notebook() -> None:
    compiled = cbqoa.compile(nx.path_graph(['"><script>', "b", "c"]), layers=1)
    shown = compiled.decode({"001": 1})._repr_html_()
    assert "&amp;lt;script" in shown and "<script>" not in shown


def test_other_threads_run_and_ctrl_c_stops_a_call() -> None:
    working = threading.Event()

    def press_ctrl_c() -> None:
        working.wait()
        signal.raise_signal(signal.SIGINT)

    # A shell starts its background jobs with the signal ignored.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_ctrl_c, daemon=True).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            ENDLESS(progress=lambda *_: working.set())
    finally:
        signal.signal(signal.SIGINT, handler)


def test_a_panic_is_an_exception(graph: nx.Graph, compiled: cbqoa.Compiled) -> None:
    with pytest.raises(cbqoa.InternalError, match="a test asked for it"):
        _native._panic()
    assert cbqoa.compile(graph, start="0001", layers=1).qasm == compiled.qasm


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["threads", *multiprocessing.get_all_start_methods()])
def test_calls_work_side_by_side(graph: nx.Graph, compiled: cbqoa.Compiled, method: str) -> None:
    call = partial(cbqoa.compile, start="0001", layers=1, quiet=True)
    pool = ThreadPoolExecutor(2) if method == "threads" else ProcessPoolExecutor(2, multiprocessing.get_context(method))
    with pool:
        assert [result.qasm for result in pool.map(call, [graph] * 3)] == [compiled.qasm] * 3
        assert isinstance(pool.submit(call, nx.Graph()).exception(), cbqoa.InputError)


def run_until_drawn(monkeypatch: pytest.MonkeyPatch) -> None:
    """Starts a long call, and interrupts it once it has drawn its bar."""
    draw = _progress._Bar.draw

    def draw_once(bar: Any, line: str) -> None:
        draw(bar, line)
        if line:
            raise KeyboardInterrupt

    monkeypatch.setattr(_progress._Bar, "draw", draw_once)
    with pytest.raises(KeyboardInterrupt):
        ENDLESS()


def test_a_terminal_gets_a_bar_that_is_erased(monkeypatch: pytest.MonkeyPatch, capsys: Any) -> None:
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    run_until_drawn(monkeypatch)
    _, bar, _, blank, _ = capsys.readouterr().err.split("\r")
    assert "[" in bar and blank == " " * len(bar)


def test_a_notebook_gets_one_display_that_is_emptied(monkeypatch: pytest.MonkeyPatch) -> None:
    shown = []

    def show(bundle: dict[str, str], **_: object) -> object:
        shown.append(bundle["text/plain"])
        return types.SimpleNamespace(update=show)

    shell, display = types.SimpleNamespace(kernel=None), types.SimpleNamespace(display=show)
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell, display=display))
    run_until_drawn(monkeypatch)
    assert "[" in shown[0] and shown[1:] == [""]


def test_the_command_has_its_own_version_and_exit_statuses() -> None:
    def run(*words: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([sys.executable, "-m", "cbqoa", *words], capture_output=True, text=True, check=False)

    assert run("--version").stdout == f"cbqoa-compile {cbqoa.__version__}\n"
    missing = run(str(ROOT / "no such file.txt"))
    assert missing.returncode == 2 and missing.stderr.startswith("error: ")
