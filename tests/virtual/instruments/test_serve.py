"""`trackproof bench serve`."""

import socket
import subprocess
import sys
from contextlib import closing

import pytest

from tests.support import ROOT, TRACKPROOF
from trackproof.bench.bench_file import BenchFile
from trackproof.bench.simulator import Simulator
from trackproof.cli import main
from trackproof.errors import InputError
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.virtual.serve import serving

from .support import bench_of


def test_the_served_bench_is_the_virtual_one_on_fixed_ports():
    served, virtual = (
        read_yaml(ROOT / "fixtures" / "benches" / f"{name}.yaml", BenchFile)
        for name in ("served", "virtual")
    )
    addresses = {served.simulator, *(entry.address for entry in served.instruments.values())}
    assert len(addresses) == len(virtual.instruments) + 1
    assert all("::127.0.0.1::15" in address for address in addresses)
    assert served.rig == virtual.rig


def test_it_writes_a_bench_file_serves_it_and_stops_cleanly(tmp_path):
    command = [*TRACKPROOF, "bench", "serve", "--bench", "virtual", "--write", "my bench.yaml"]
    with subprocess.Popen(
        command, cwd=tmp_path, stdout=subprocess.PIPE, encoding="utf-8"
    ) as server:
        try:
            said = ""
            while "Ctrl-C" not in said and (line := server.stdout.readline()):
                said += line
            bench = read_yaml(tmp_path / "my bench.yaml", BenchFile)
            assert bench.instruments["scope"].address in said
            assert "trackproof run sps20 --equipment compliant --bench " in said
            for _ in range(2):
                with closing(Simulator(bench.simulator)) as clock:
                    clock.sleep(60)
                    assert clock.now() == 60
        finally:
            server.terminate()
        if sys.platform != "win32":
            assert (server.wait(30), server.stdout.read()) == (
                0,
                "The virtual bench has stopped.\n",
            )
    with pytest.raises(InputError, match="Start `trackproof bench serve`"):
        Simulator(bench.simulator)


def test_it_never_overwrites_a_laboratory_s_own_file(tmp_path, capsys):
    mine = tmp_path / "mine.yaml"
    mine.write_text("name: Mine\n", encoding="utf-8")
    assert main(["bench", "serve", "--bench", "virtual", "--write", str(mine)]) == 2
    assert "another name" in capsys.readouterr().err
    assert mine.read_text(encoding="utf-8") == "name: Mine\n"


def test_a_busy_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        bench = bench_of().model_copy(update={"simulator": f"TCPIP0::127.0.0.1::{port}::SOCKET"})
        with pytest.raises(InputError, match=f"port {port}.*in use"), serving(bench, None):
            pass


@pytest.mark.parametrize(
    "address", ["TCPIP0::<address>::5025::SOCKET", "TCPIP0::127.0.0.1::99999::SOCKET"]
)
def test_only_loopback_is_served(address):
    bench = bench_of().model_copy(update={"simulator": address})
    with pytest.raises(InputError, match="stays on this computer"), serving(bench, None):
        pass


def test_a_driver_with_no_dialect_is_refused():
    with pytest.raises(InputError, match="chroma_61600"), serving(bench_of(supply="espec"), None):
        pass


def test_a_bench_with_nothing_to_serve_is_refused(capsys):
    assert main(["bench", "serve", "--bench", "manual"]) == 2
    assert "add `simulator:" in capsys.readouterr().err
