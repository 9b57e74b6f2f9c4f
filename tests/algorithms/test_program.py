"""An outside program as an algorithm."""

import gc
import os
import sys
import threading
import time

import psutil
import pytest

import kcolorlab as kc

CYCLE = kc.Graph.from_edges([(v, (v + 1) % 5) for v in range(5)], 5)
FIVE, THREE = "print(1, 2, 3, 4, 5, flush=True)", "print(1, 2, 1, 2, 3, flush=True)"
HANG = "time.sleep(60)"
# Each leaves a sleeper, and notes its id. The second is an orphan, in a session of its own.
CHILD = """child = subprocess.Popen([sys.executable, '-S', '-c', 'import time; time.sleep(60)'],
    start_new_session=True)
print(child.pid, file=open(sys.argv[1], 'a'), flush=True)"""
ORPHAN = f"subprocess.run([sys.executable, '-S', '-c', {'import subprocess, sys;' + CHILD!r}, sys.argv[1]])"  # noqa: E501


def program(*lines, arguments=(), **options):
    code = "\n".join(["import os, signal, subprocess, sys, time", *lines])
    return kc.Program([sys.executable, "-S", "-c", code, *arguments], **options)


def living(file):
    pids = [int(word) for word in file.read_text().split()]
    assert pids
    processes = [each for each in psutil.process_iter() if each.pid in pids]
    return [each for each in processes if each.status() != psutil.STATUS_ZOMBIE]


def test_each_coloring_is_timed_as_it_arrives():
    result = kc.solve(
        CYCLE, program(FIVE, "print('c 1 2')", "time.sleep(0.5)", THREE, "time.sleep(1)")
    )
    first, second = result.events
    assert (first.k, second.k, result.iterations, result.reason) == (5, 3, 2, "finished")
    assert 0.3 < second.seconds - first.seconds < result.seconds - 0.8


def test_the_placeholders_are_filled_and_no_shell_reads_them():
    lines, words = [], ["{seed}", "-t={seconds}", "{target}", "$HOME; {other}", "{graph}"]
    echo = "print(*sys.argv[1:5], input(), open(sys.argv[5]).read(), sep='\\n')"
    echoing = program(echo, arguments=words, stdin="s{seed}", parse=lines.append)
    graph = kc.generators.equipartite(9, 1, 3, seed=1)
    kc.solve(graph, echoing, seed=7, seconds=2_000_000, target=2, initial=list(range(9)))
    assert lines[:6] == ["7", "-t=2000000", "2", "$HOME; {other}", "s7", "p edge 9 27"]
    assert all(line.startswith("e ") for line in lines[6:])  # No name, and no hidden coloring.
    with pytest.raises(ValueError, match="give target="):
        kc.solve(CYCLE, echoing)


def test_colors_go_by_the_numbers_in_the_file():
    result = kc.solve([("b", "a"), ("a", "c")], program("print([7, 3, 7], end='')"))
    assert result.coloring["b"] == result.coloring["c"] != result.coloring["a"]


@pytest.mark.parametrize(
    "text, options",
    [
        ("1 2\n1 2 3\n", {}),
        ("CLRS 3 FROM X\n1 2 1 2 3\n", {}),
        ("1,1\n2,2\n3,1\n4,2\n5,3\n", {}),
        ("ababc", {"read": lambda path: list(path.read_text())}),
    ],
)
@pytest.mark.parametrize("then", ["", HANG])
def test_a_result_file_is_read(text, options, then):
    writing = f"with open(sys.argv[1], 'w') as file: file.write({text!r})"
    writer = program(writing, then, arguments=["{result}"], **options)
    assert kc.solve(CYCLE, writer, target=3).reason == "target"


def test_a_problem_s_colors_keep_their_numbers():
    problem = kc.problems.Bandwidth(CYCLE, [2] * 5)
    printer = program("print('v 0 2 0 2 4')", parse=lambda line: line.split()[1:])
    table = "1,0\n2,2\n3,0\n4,2\n5,4\n"
    writer = program(f"open(sys.argv[1], 'w').write({table!r})", arguments=["{result}"])
    assert kc.solve(problem, printer).cost == kc.solve(problem, writer).cost == 5


def test_a_bad_result_file_is_no_iteration():
    writing = "open(sys.argv[1], 'w').write('1 1 1 1 1'); time.sleep(0.1)"
    result = kc.solve(CYCLE, program(writing, THREE, HANG, arguments=["{result}"]), iterations=1)
    assert (result.k, result.events[0].iteration) == (3, 1)


def test_a_line_of_progress_hides_no_coloring():
    assert kc.solve(CYCLE, program("print('50%', end='\\r')", THREE)).k == 3


def test_a_result_file_of_an_earlier_run_does_not_count(tmp_path):
    (tmp_path / "best").write_text("1 2 1 2 3")
    with pytest.raises(ChildProcessError, match="no coloring"):
        kc.solve(CYCLE, program(result=tmp_path / "best"))


@pytest.mark.parametrize(
    "lines, words",
    [
        ([HANG], "no coloring in its time"),
        (["while True: print('rubbish ' * 9)"], "no coloring in its time"),
        (["while True: sys.stdout.write('1 ' * 9999); sys.stderr.write('x' * 9999)"], "xxx"),
        (["os.write(1, bytes(range(256)))"], "no coloring before it ended"),
        ([THREE, "sys.exit('out of luck')"], "status 1; its stderr ends: out of luck"),
        (["os.write(2, b'oops')", "print(1, 1, 1, 1, 1, flush=True)", HANG], "ends: oops"),
        (["open(sys.argv[2], 'w').write('1 1 1 1 1')"], "bad coloring"),
        (["open(sys.argv[2], 'w').write('1 1 1 1 1')", HANG], "have the same color"),
        (["print(1, 2, 1, 2)"], "it last printed '1 2 1 2'"),
    ],
)
def test_a_bad_program_costs_one_row_and_leaves_no_process(lines, words, tmp_path):
    bad = program(CHILD, *lines, arguments=[tmp_path / "pids", "{result}"])
    with pytest.warns(UserWarning, match="1 of 2 runs failed"):
        runs = kc.sweep(CYCLE, [bad, "dsatur"], seconds=1.5)
    assert runs["reason"][0] == "error" and words in runs["error"][0] and runs["k"][1] == 3
    assert len(runs["error"][0]) < 1200 and not living(tmp_path / "pids")


@pytest.mark.parametrize("limit", [{"seconds": 2}, {"target": 3}, {"iterations": 1}, {}])
def test_the_whole_tree_ends_with_the_run(limit, tmp_path):
    deaf = "signal.signal(signal.SIGTERM, signal.SIG_IGN)"
    stubborn = program(deaf, CHILD, ORPHAN, THREE, HANG, arguments=[tmp_path / "pids"])
    run = kc.Run(CYCLE, stubborn, **limit)
    if not limit:
        run.step(1)
        threading.Timer(0.1, run.interrupt).start()
    result = run.finish()
    assert (result.k, result.reason) == (3, next(iter(limit), "interrupted"))
    assert not living(tmp_path / "pids")


@pytest.mark.skipif(os.name != "posix", reason="Windows ends a process without telling it")
def test_what_a_program_prints_when_it_is_told_to_end_counts():
    handler = f"signal.signal(signal.SIGTERM, lambda *_: ({THREE}, sys.exit(143)))"
    assert kc.solve(CYCLE, program(handler, FIVE, HANG), seconds=1).k == 3
    assert kc.sweep(CYCLE, program(handler, HANG), seconds=2)["k"][0] == 3  # It is not too late.


def test_a_paused_run_holds_its_program_still_and_a_dropped_one_ends_it(tmp_path):
    busy = program(CHILD, FIVE, "while True: pass", arguments=[tmp_path / "pids"])
    run = kc.Run(CYCLE, busy)
    run.step(1)
    time.sleep(0.1)
    assert [each.status() for each in living(tmp_path / "pids")] == [psutil.STATUS_STOPPED]
    run.step(seconds=0.1)
    del run
    gc.collect()
    assert not living(tmp_path / "pids")


def test_it_races_and_is_a_link_of_a_chain():
    race = kc.widgets.race(CYCLE, {"theirs": program(FIVE, THREE, HANG)}, target=3, seconds=20)
    race.run()
    race.wait()
    assert race.results["theirs"].k == 3
    race.close()
    chain = kc.Chain(kc.Stage(program(FIVE, HANG), iterations=1), kc.IteratedGreedy())
    assert kc.solve(CYCLE, chain, target=3).events[0].k == 5


@pytest.mark.parametrize("workers", [None, 2])
def test_a_row_has_the_cpu_time_of_the_program_and_its_children(workers):
    burn = "import time\nwhile time.process_time() < 0.4: pass"
    parent = program(f"subprocess.run([sys.executable, '-S', '-c', {burn!r}])", THREE, HANG)
    runs = kc.sweep(CYCLE, parent, target=3, workers=workers)
    assert 0.35 < runs["cpu_seconds"][0] < 0.75


def test_the_key_has_the_program_s_file_and_those_among_its_arguments(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    (tmp_path / "bin").mkdir()
    files = [tmp_path / name for name in ("bin/solver", "a b.txt", "options")]
    for file in files:
        file.write_text(f"#!{sys.executable} -S\n{THREE}\n")
        file.chmod(0o755)
    solver = kc.Program(["solver", "a b.txt", "--with=options"])
    for count, file in enumerate([*files, files[0]], 1):
        for _ in range(2):
            kc.sweep(CYCLE, solver, store="runs.sqlite")
        assert len(runs := kc.experiments.read_store("runs.sqlite")) == count
        file.write_text(file.read_text() + "#")
    assert kc.experiments.algorithm_of(runs.iloc[0], using=[kc.Program]) == solver


def test_a_bad_command_is_named():
    with pytest.raises(TypeError, match="list of words"):
        kc.Program("./solver {graph}")
    with pytest.raises(FileNotFoundError, match="no-such-solver"):
        kc.solve(CYCLE, kc.Program(["./no-such-solver"]))


def test_a_result_file_serves_one_run_at_a_time(tmp_path):
    rival = program(THREE, HANG, result=tmp_path / "best")
    first = kc.Run(CYCLE, rival, seconds=2)
    first.step(seconds=0.01)
    with pytest.raises(FileExistsError, match="another run is writing"):
        kc.solve(CYCLE, rival, target=3)
    first.finish()
    assert kc.solve(CYCLE, rival, target=3).k == 3


def test_closing_a_race_ends_its_programs(tmp_path):
    rival = program(CHILD, FIVE, HANG, arguments=[tmp_path / "pids"])
    race = kc.widgets.race(CYCLE, {"theirs": rival}, seconds=20)
    race.run()
    while not race.results:
        time.sleep(0.05)
    race.close()
    assert not living(tmp_path / "pids")
    assert race.result.k == 5


def test_a_program_that_cannot_start_leaves_its_result_file_free(tmp_path):
    with pytest.raises(FileNotFoundError) as kept:
        kc.solve(CYCLE, kc.Program([tmp_path / "absent"], result=tmp_path / "best"))
    assert kc.solve(CYCLE, program(THREE, result=tmp_path / "best")).k == 3
    assert kept.traceback
