"""Starts the virtual bench: inside a run, or by itself for `trackproof bench serve`."""

import ctypes
import errno
import os
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Literal

import yaml

from trackproof.bench import interrupts
from trackproof.bench.bench_file import MANUAL, BenchFile
from trackproof.bench.simulator import loopback_port
from trackproof.errors import InputError
from trackproof.evidence.disk import write_atomically
from trackproof.inputs.yaml.reader import peek, read_yaml
from trackproof.subjects.subject import every_subject
from trackproof.virtual.dialects import MODELS
from trackproof.virtual.server import SIMULATOR, Server
from trackproof.virtual.simulations import simulation_of
from trackproof.virtual.world import World
from trackproof.workspace import Workspace

_ADDRESS = "TCPIP0::127.0.0.1::{}::SOCKET"
_VXI11_ADDRESS = "TCPIP0::127.0.0.1,{}::INSTR"  # with its port, so that no portmapper is asked
_WRITTEN = "# Written by `trackproof bench serve`. It holds while that command is running.\n"


Link = Literal["socket", "vxi11", "serial"]


class Served:
    """A running virtual bench. All but `bench` is for tests to look behind the scenes."""

    def __init__(self, bench: BenchFile, server: Server) -> None:
        self.bench, self.faults, self._server = bench, server.faults, server

    @property
    def world(self) -> World:
        with self._server.lock:
            return self._server.stage.world

    @property
    def now(self) -> float:
        return self._server.stage.now

    def state(self) -> dict[str, Any]:
        """What is live or closed."""
        with self._server.lock:
            self._server.settle()
            stage = self._server.stage
            sources = [role for role in self.bench.instruments if role.endswith("supply")]
            supplies = {role: stage.supplies.get(role) for role in sources}
            return {"supplies": supplies, "relays": stage.relays, "generator": stage.signal}


def _world_maker(equipment: Path | None, bench: BenchFile) -> Callable[[], World]:
    if equipment is None:
        return World
    kind = (peek(equipment, "kind") or "").strip().lower()
    # A track circuit's file may leave its kind out.
    simulation = simulation_of(kind if kind in every_subject() else "track-circuit")
    return (lambda: simulation.make_world(equipment, bench)) if simulation else World


def _ports(bench: BenchFile) -> dict[str, int]:
    addresses = {SIMULATOR: bench.simulator} if bench.simulator else {}
    for role, entry in bench.instruments.items():
        if entry.driver == MANUAL:
            continue
        if entry.driver not in MODELS[role]:
            raise InputError(
                f"the virtual bench has no {role} that answers to the driver '{entry.driver}'",
                cure=f"In the bench file, choose one of: {', '.join(MODELS[role])}.",
            )
        addresses[role] = entry.address or ""
    return {role: loopback_port(address, role) for role, address in addresses.items()}


def _listen(server: Server, role: str, port: int, link: Link) -> str:
    if link == "serial":
        return server.attach_serial_line(role)
    try:
        if link == "vxi11":
            return _VXI11_ADDRESS.format(server.listen(role, port, vxi11=True))
        return _ADDRESS.format(server.listen(role, port))
    except OSError as error:
        busy = error.errno == errno.EADDRINUSE
        why = "is already in use" if busy else f"cannot be opened ({error.strerror})"
        raise InputError(
            f"port {port}, for the {role}, {why}",
            cure="Stop the other `trackproof bench serve`, or give other ports in the bench file. "
            "`--bench virtual --write FILE` takes any free ones.",
        ) from None


@contextmanager
def _on_one_core() -> Iterator[None]:
    """A run and its server only ever take turns, and waking another core for each turn is slow."""
    with ExitStack() as stack:
        if sys.platform == "linux":
            with suppress(OSError):
                cores = os.sched_getaffinity(0)
                os.sched_setaffinity(0, {max(ctypes.CDLL(None).sched_getcpu(), 0)})
                stack.callback(os.sched_setaffinity, 0, cores)
        yield


@contextmanager
def serving(
    bench: BenchFile,
    equipment: Path | None,
    *,
    seed: int = 0,
    world: World | None = None,
    links: Mapping[str, Link] | None = None,
) -> Iterator[Served]:
    """Serve each instrument in the dialect that its driver names. Port 0 means any free port.

    Each is on a plain socket, unless `links` gives its role another kind of link.
    """
    ports, links = _ports(bench), links or {}
    server = Server(bench, (lambda: world) if world else _world_maker(equipment, bench), seed)
    try:
        addresses = {
            role: _listen(server, role, port, links.get(role, "socket"))
            for role, port in ports.items()
        }
        instruments = {
            role: entry.model_copy(update={"address": addresses.get(role)})
            for role, entry in bench.instruments.items()
        }
        update = {"instruments": instruments, "simulator": addresses.get(SIMULATOR)}
        with _on_one_core():
            server.start()
            yield Served(bench.model_copy(update=update), server)
    finally:
        server.stop()


def _write(bench: BenchFile, path: Path) -> None:
    if path.exists() and not path.read_bytes().startswith(_WRITTEN.strip().encode()):
        raise InputError(
            "this file exists, and `trackproof bench serve` did not write it",
            file=path,
            cure="Give --write another name.",
        )
    fields = {"format": bench.format} | bench.model_dump(mode="json", exclude_defaults=True)
    # Whatever waits for the file to appear must never see half of it.
    path.parent.mkdir(parents=True, exist_ok=True)
    text = yaml.safe_dump(fields, sort_keys=False, allow_unicode=True)
    write_atomically(path, (_WRITTEN + text).encode())


def _announce(served: BenchFile, equipment: str, bench: str | None, plan: str) -> None:
    rows: list[tuple[str, str, str]] = [
        (role, each.driver, each.address or "the virtual operator")
        for role, each in served.instruments.items()
    ]
    if served.simulator:
        rows.append((SIMULATOR, "clock and operator", served.simulator))
    lines = [f"The virtual bench is ready, with '{equipment}' on it.", ""]
    lines += [f"  {role:<11} {driver:<23} {address}" for role, driver, address in rows]
    if bench is None:
        lines += ["", "These ports were chosen just now. Add `--write FILE` to get a bench file."]
    else:
        words = ["trackproof", "run", plan, "--equipment", equipment, "--bench", bench]
        join = subprocess.list2cmdline if os.name == "nt" else shlex.join
        lines += ["", "In another terminal:", f"  {join(words)} --out runs/first"]
    print(*lines, "", "Press Ctrl-C to stop.", sep="\n", flush=True)


def serve(equipment: str = "compliant", bench: str = "served", write: Path | None = None) -> None:
    """Serve one run after another, until interrupted."""
    workspace = Workspace.find()
    equipment_path = workspace.fixture("equipment", equipment)
    wanted = read_yaml(workspace.fixture("benches", bench), BenchFile)
    if not _ports(wanted):
        raise InputError(
            "this bench has nothing to serve",
            file=workspace.fixture("benches", bench),
            cure=f"For the virtual operator to work it, add `simulator: {_ADDRESS.format(15020)}`.",
        )
    plan = "sds07" if peek(equipment_path, "kind") == "interlocking" else "sps20"
    with interrupts.caught(), suppress(KeyboardInterrupt), serving(wanted, equipment_path) as live:
        if write:
            _write(live.bench, write)
        fixed = bench if all(_ports(wanted).values()) else None
        _announce(live.bench, equipment, str(write) if write else fixed, plan)
        while True:
            time.sleep(0.25)  # Short, because Windows notices Ctrl-Break only between sleeps.
    print("The virtual bench has stopped.")
