"""The link, through real PyVISA, against a bare socket that misbehaves."""

import hashlib
import select
import signal
import socket
from contextlib import closing
from dataclasses import replace

import pytest

from tests.bench.visa.support import LOOPBACK, block, make_context
from trackproof import BenchFault, Driver
from trackproof.bench import interrupts
from trackproof.bench.visa.link import ATTEMPTS, Line, Link

IDENTITY = b"Maker,Model,123,1.0\n"
WAVE = bytes(range(256)) * 40


def answering(replies):
    """Each list of replies is given out in turn, the last for ever."""
    replies = {"*IDN?": [IDENTITY]} | replies

    def answer(line):
        turns = replies.get(line, [b""])
        return turns.pop(0) if len(turns) > 1 else turns[0]

    return answer


def link_to(address, transcript=None, timeout_s=0.25):
    line = Line(address, timeout_s, "*IDN?", lambda reply: reply.startswith("Maker,"))
    return Link("meter", line, make_context(transcript=transcript))


@pytest.mark.parametrize(
    "first",
    [b"", b"12", b"12\r", b"\xff\xfe\x00\n", b"1_2\n", b"\n", b"junk\n99\n", b"x" * 70000, None],
    ids=[
        "late",
        "half",
        "CR only",
        "bytes",
        "python number",
        "empty",
        "two lines",
        "babble",
        "dropped",
    ],
)
def test_a_bad_reply_is_asked_for_again_on_a_fresh_connection(peer, first):
    instrument = peer(answering({"A?": [first, b"123.4\r\n"], "B?": [b"7\n"]}))
    transcript = []
    link = link_to(instrument.address, transcript)
    assert link.query("A?", Driver.number) == 123.4
    assert link.query("B?", Driver.number) == 7
    assert instrument.connections == 2
    assert [mark for _, mark, _ in transcript].count("!") == 1
    assert all(text.isascii() and text.isprintable() for _, _, text in transcript)


@pytest.mark.parametrize("stale", [b"99\n", b"3.4\n", block(WAVE) + b"\n", IDENTITY + b"99\n"])
def test_replies_that_outlive_the_connection_are_read_past(peer, stale):
    identities = [IDENTITY, IDENTITY, stale + IDENTITY, IDENTITY]
    instrument = peer(answering({"*IDN?": identities, "A?": [None, b"1\n"]}))
    assert link_to(instrument.address).query("A?", Driver.number) == 1


def test_a_reply_sent_twice_does_not_answer_the_next_query(peer):
    link = link_to(peer(answering({"A?": [b"1\n1\n"], "B?": [b"2\n"]})).address)
    assert [link.query(query, Driver.number) for query in ("A?", "B?")] == [1, 2]


def test_retries_are_bounded(peer):
    instrument = peer(answering({"A?": [b"junk\n"]}))
    with pytest.raises(BenchFault, match=r"meter, at A\?: the answer 'junk' is wrong"):
        link_to(instrument.address).query("A?", Driver.number)
    assert instrument.heard.count("A?") == ATTEMPTS


def test_another_instrument_at_the_address_is_sent_nothing(peer):
    identities = [IDENTITY, IDENTITY, b"Maker,Model,456,1.0\n"]
    instrument = peer(answering({"*IDN?": identities, "A?": [None, b"1\n"]}))
    with pytest.raises(BenchFault, match="another instrument now answers"):
        link_to(instrument.address).query("A?", Driver.number)
    assert instrument.heard.count("A?") == 1


def test_an_identity_cut_short_is_not_the_one_recorded(peer):
    instrument = peer(answering({"*IDN?": [b"Maker,Model,123,V\n", b"Maker,Model,123,VIRTUAL\n"]}))
    assert link_to(instrument.address).identity() == "Maker,Model,123,VIRTUAL"


def test_a_query_after_a_write_is_not_retried_without_the_write(peer):
    instrument = peer(answering({"RANGE 10": [None], "READ?": [b"1\n"]}))
    link = link_to(instrument.address)
    link.write("RANGE 10")
    with pytest.raises(BenchFault):
        link.query("READ?", Driver.number)
    assert "READ?" not in instrument.heard


def test_a_connection_dropped_while_idle_costs_no_attempt(peer):
    instrument = peer(answering({"A?": [b"1\n"]}))
    link = link_to(instrument.address)
    link.identity()
    instrument.connection.shutdown(socket.SHUT_RDWR)
    select.select([link._port._socket], [], [], 5)
    assert link.ask("A?", Driver.number) == 1


def test_nothing_listening():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(BenchFault, match=r"Check its power"):
            link_to(LOOPBACK.format(unused.getsockname()[1])).identity()


def test_a_placeholder_is_never_looked_up(monkeypatch):
    monkeypatch.setattr("pyvisa.ResourceManager", lambda *_: pytest.fail("it was opened"))
    with pytest.raises(BenchFault, match="placeholder"):
        link_to("TCPIP0::<meter-address>::5025::SOCKET").identity()


def test_a_serial_port_is_opened_at_its_baud_rate():
    # pyserial's loopback: whatever is sent comes back as the reply.
    line = Line("ASRLloop://::INSTR", 0.25, "WHO?", lambda reply: True, "\r\n", baud=19200)
    with closing(Link("chamber", line, make_context())) as link:
        assert (link.identity(), link.query("23.5", Driver.number)) == ("WHO?", 23.5)
        assert link._port._resource.baud_rate == 19200


def test_a_vendors_visa_that_is_not_installed_is_named(tmp_path):
    context = replace(make_context(), visa_library=str(tmp_path / "visa64.dll"))
    with pytest.raises(BenchFault, match=r"visa64\.dll' cannot be loaded"):
        Link("meter", Line(LOOPBACK.format(0), 0.25, "*IDN?", bool), context).identity()


def test_small_messages_are_not_held_back(peer):
    link = link_to(peer(answering({})).address)
    link.identity()
    assert link._port._socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


@pytest.mark.parametrize("command", ["VOLT 1\nOUTP ON", "VOLT 1\r", "VOLT 1 µV"])
def test_only_one_line_of_ascii_is_ever_sent(peer, command):
    instrument = peer(answering({}))
    with pytest.raises(ValueError, match="one line"):
        link_to(instrument.address).write(command)
    assert not instrument.heard


@pytest.mark.parametrize(
    "first",
    [
        block(WAVE)[:5000],
        block(WAVE[:-1]) + b"\n",
        block(b"", 9) + b"\n",
        block(WAVE) + b"xx\n",
        b"#0" + WAVE + b"\n",
        b"+0\n",
    ],
    ids=["half", "short", "empty", "overlong", "indefinite", "text"],
)
def test_a_block_is_whole_or_refused_and_transcribed_as_its_hash(peer, first):
    instrument = peer(answering({"DATA?": [first, block(WAVE) + b"\n"], "A?": [b"1\n"]}))
    transcript = []
    link = link_to(instrument.address, transcript)
    assert link.repeat(lambda: link.ask_block("DATA?", len(WAVE))) == WAVE
    assert instrument.heard.count("DATA?") == 2
    summary = f"<10240 bytes, SHA-256 {hashlib.sha256(WAVE).hexdigest()}>"
    assert transcript[-2:] == [("meter", ">", "DATA?"), ("meter", "<", summary)]
    assert link.ask("A?", Driver.number) == 1


def test_a_long_command_arrives_whole_and_is_transcribed_briefly(peer):
    instrument, transcript = peer(answering({"A?": [b"1\n"]})), []
    link = link_to(instrument.address, transcript, timeout_s=5)
    link.write("DATA " + "0.5," * 100_000)
    link.ask("A?", str)
    assert len(instrument.heard[-2]) == 400_005
    assert max(len(text) for _, _, text in transcript) < 200


def test_ctrl_c_waits_for_the_exchange_and_leaves_the_link_in_step(peer):
    instrument = peer(answering({"A?": [b"1\n"], "B?": [b"2\n"]}))
    link, seen = link_to(instrument.address), []

    def interrupted(reply):
        signal.raise_signal(signal.SIGINT)
        seen.append(reply)

    with interrupts.caught(), pytest.raises(KeyboardInterrupt):
        link.query("A?", interrupted)
    assert (seen, link.query("B?", str), instrument.connections) == (["1"], "2", 1)
