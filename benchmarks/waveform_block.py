"""A waveform block of ten million points over a socket, beside PyVISA's query_binary_values."""

import multiprocessing
import socket
from contextlib import closing
from pathlib import Path

import numpy as np
import pyvisa

from benchmarks.harness import Result, ratio
from trackproof.bench.clock import WallClock
from trackproof.bench.context import Context
from trackproof.bench.operator.terminal import TerminalOperator
from trackproof.bench.visa.link import Line, Link
from trackproof.workspace import Workspace

POINTS = 10_000_000


def _codes() -> bytes:
    """Every code equally often, so that one byte in 256 is a line feed."""
    return np.random.default_rng(0).integers(0, 256, POINTS, np.uint8).tobytes()


def _serve(listener: socket.socket) -> None:
    block = b"#8%08d%s\n" % (POINTS, _codes())
    connection, _ = listener.accept()
    for line in connection.makefile("rb"):
        connection.sendall(b"Benchmark,Scope,0,0\n" if line.startswith(b"*IDN?") else block)


def _start() -> str:
    """In a process of its own, as an instrument would be."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        multiprocessing.Process(target=_serve, args=(listener,), daemon=True).start()
        return f"TCPIP0::127.0.0.1::{listener.getsockname()[1]}::SOCKET"


def measure(folder: Path) -> list[Result]:
    context = Context(WallClock(), TerminalOperator(), lambda *line: None, str, Workspace())
    ours, theirs = _start(), _start()
    link = Link("scope", Line(ours, 60, "*IDN?", lambda reply: True), context)
    peer = pyvisa.ResourceManager("@py").open_resource(
        theirs, read_termination="\n", write_termination="\n", timeout=60_000
    )

    def by_link():  # this includes hashing the block for the transcript
        return np.frombuffer(link.ask_block(":WAV:DATA?", POINTS), np.uint8)

    def by_pyvisa():
        return peer.query_binary_values(":WAV:DATA?", datatype="B", container=np.array)

    with closing(link), closing(peer):
        if not by_link().tobytes() == by_pyvisa().tobytes() == _codes():
            raise RuntimeError("the two readers disagree")
        work = "A waveform block of 10 million points, beside query_binary_values"
        return [ratio(work, by_link, by_pyvisa, target=0.5, repeats=5)]
