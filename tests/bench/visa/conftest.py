import pytest

from tests.bench.visa.support import LOOPBACK, Peer, Script, make, make_context


@pytest.fixture
def scripted(monkeypatch):
    """Makes a driver whose instrument is a script of replies."""

    def scripted(role, driver, replies, address=None, workspace=None, **entry):
        script = Script({"*OPC?": "1", "SYST:ERR?": '+0,"No error"'} | replies)
        monkeypatch.setattr("trackproof.bench.visa.link.Port", script)
        context = make_context(workspace=workspace)
        return make(role, driver, address or LOOPBACK.format(0), context, **entry), script

    return scripted


@pytest.fixture
def peer():
    peers = []

    def start(answer):
        peers.append(Peer(answer))
        return peers[-1]

    yield start
    for each in peers:
        each.close()
