"""A slip in a layout is reported with its line and its cure."""

from pathlib import Path

import pytest

from trackproof.errors import InputError
from trackproof.virtual.interlocking import make_world

HALT = Path(__file__).with_name("halt.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "problem", "cure"),
    [
        ("tracks: [R1, R2]", "tracks: [R1, r2]", "'r2' is not under `tracks`", "mean 'R2'"),
        ("tracks: [R1, R2]", "tracks: [R1, R1]", "'R1' is listed twice", "Keep one"),
        ("tracks: [R1, R2]", "tracks: []", "has no tracks", "no track circuit"),
        ("[R1, R2]}", "[R1, R2], signal_in_rear_m: 650}", "no first warning", "first_warning"),
        ("3S: {signal: H3", "3S: {signal: H4", "'H4' is not under `signals`", "H3"),
        ("conflicts: [3S]", "conflicts: [1M]", "not another route", "1S"),
        ("call: 111", "call: 103", "already used by `tracks: R1: clear`", "its own"),
        ("{F4: 205}", "{F4: 'switch:204'}", "already used", "its own"),
        ("normal: 301.5", "normal: 301.0", "already used", "its own"),
        ("normal: 301.5", "normal: 301", "needs its bit", "301.0"),
        ("call: 111", "call: manual", "cannot be tested by hand", "switch unit"),
        ("H3, aspect: shunt", "H3, aspect: main", "has no main aspect", "shunt"),
        ("main, tracks: [A, B]", "main, tracks: [A]", "two tracks", "second track"),
        ("main, tracks: [A, B]", "main, tracks: [R1, B]", "also in rear", "past the signal"),
        (" time_release_s: 60,", "", "no `time_release_s`", "control table"),
        ("time_release_s: 60", "interlocked: false", "so it is interlocked", "Remove"),
        ("time_release_s: 60", "time_release_s: 60, separate_lock: yes", "subsidiary", "Remove"),
        ("{F2: 204}", "{F3: 204}", "disagree about F2", "far: entry_signals"),
        ("routes: [1M]", "routes: [1S]", "1M enters this section too", "Add it"),
        ("following: [C]", "following: [B]", "not clear of route 1M", "overlap"),
        ("{C: 210}", "{A: 210}", "not a track of this section", "B, C"),
    ],
)
def test_a_slip_is_placed(tmp_path, old, new, problem, cure):
    assert HALT.count(old) == 1
    error = refusal(tmp_path, HALT.replace(old, new))
    line = HALT[: HALT.index(old)].count("\n") + 1
    assert problem in error.problem
    assert cure in str(error).partition(problem)[2]
    assert f"line {line}" in error.place


def test_a_section_needs_its_block_circuit_or_a_delayed_pick_up(tmp_path):
    error = refusal(tmp_path, HALT.replace("    block_circuit: 203\n", ""))
    assert "delayed_pick_up" in error.cure


def test_the_virtual_section_may_name_only_what_the_layout_has(tmp_path):
    error = refusal(tmp_path, f"{HALT}virtual:\n  routes:\n    1M: {{approach_tracks: [R9]}}\n")
    assert "'R9'" in error.problem
    assert error.place == f"line {HALT.count(chr(10)) + 3}"


def refusal(folder, text):
    path = folder / "layout.yaml"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as caught:
        make_world(path, None)
    assert caught.value.file == path
    return caught.value
