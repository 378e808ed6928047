"""A new user's path, from the built wheel, away from the checkout."""

import os
import shutil
import subprocess
import time

from tests.support import install_wheel, verdicts

UNIT = (
    "supplier: Example Rail Pty (fictional)\nmodel: Z9\nserial: 007\nreceiver_v: 40\nrelay_v: 50\n"
)


def test_from_init_to_a_verified_report_on_a_served_bench(tmp_path):
    installed = install_wheel(tmp_path)
    lab = tmp_path / "lab"
    environment = os.environ | {"TRACKPROOF_PASSPHRASE": "a passphrase for this test"}

    def run(*arguments, status=0, cwd=lab):
        done = subprocess.run(
            [installed, *arguments], cwd=cwd, env=environment, capture_output=True, text=True
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout

    run("init", "lab", cwd=tmp_path)
    (lab / "unit.yaml").write_text(UNIT)
    run("keys", "Tester")
    serve = [
        "bench",
        "serve",
        "--equipment",
        "unit.yaml",
        "--bench",
        "virtual",
        "--write",
        "b.yaml",
    ]
    with subprocess.Popen([installed, *serve], cwd=lab, stdout=subprocess.DEVNULL) as server:
        try:
            while not (lab / "b.yaml").exists():
                assert server.poll() is None
                time.sleep(0.05)
            inputs = [
                "--equipment",
                "unit.yaml",
                "--bench",
                "b.yaml",
                "--identity",
                "keys/tester.p12",
            ]
            run("run", "sps20", *inputs, "--only", "SPS20-3.2.2-power", "--out", "run", status=3)
        finally:
            server.terminate()
    assert verdicts(lab / "run")["SPS20-3.2.2-power"] == "pass"
    assert "SIMULATED" in run("verify", "run", "--trust", "keys/ca.pem").upper()
    if shutil.which("pdfsig"):
        shown = subprocess.run(["pdfsig", lab / "run/report.pdf"], capture_output=True, text=True)
        assert "Signature is Valid" in shown.stdout and "Total document signed" in shown.stdout
