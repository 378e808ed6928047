"""Small runs, keys and a timestamp server, for tests that need something signed."""

import datetime
import functools
import io
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace
from unittest import mock

import time_machine
from asn1crypto import keys, tsp
from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.x509.oid import ExtendedKeyUsageOID
from pyhanko.pdf_utils import embed, generic
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import PageObject, PdfFileWriter
from pyhanko.sign import PdfTimeStamper
from pyhanko.sign.timestamps import DummyTimeStamper, HTTPTimeStamper
from pyhanko_certvalidator import ValidationContext

from trackproof import issuing
from trackproof.evidence.record import (
    Attempt,
    Instrument,
    Item,
    Measurement,
    Record,
    Requirement,
    Standard,
)
from trackproof.evidence.run_folder import RunFolder, Transcript
from trackproof.evidence.signing import authority, pades
from trackproof.evidence.signing.certificates import read_certificates
from trackproof.evidence.signing.identity import load_file
from trackproof.evidence.signing.layout import find_manifest
from trackproof.evidence.verdicts import judge_measurement
from trackproof.evidence.verification import document
from trackproof.reporting.pdf.issue import Box, Rendered
from trackproof.workspace import Workspace

DAY = datetime.timedelta(days=1)


def years_later(years):
    """Moves the clock on, for our code and for every library."""
    return time_machine.travel(datetime.datetime.now(datetime.UTC) + years * 365.25 * DAY)


def laboratory(folder, name="Example Test Laboratory"):
    """An authority with a tester and an approver, none of whom has a passphrase."""
    folder.mkdir(parents=True, exist_ok=True)
    lab = SimpleNamespace(ca=folder / "ca.pem", authority=authority.new_authority(name))
    lab.authority.save_certificate(lab.ca)
    for role, person in (("tester", "Test Officer"), ("approver", "Approving Engineer")):
        file = folder / f"{role}.p12"
        authority.new_identity(lab.authority, person, 1).save(file, None)
        setattr(lab, f"{role}_file", file)
        setattr(lab, role, load_file(file))
    return lab


def issue(issuer, name, *, key=None, days=(-1, 30), signs=True, purposes=(), is_ca=False, crl=None):
    """A certificate such as another authority might make, fit or not."""
    key, now = key or ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    subject = x509.Name.from_rfc4514_string(f"CN={name}")
    builder = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer.certificate.subject if issuer else subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now + days[0] * DAY)
        .not_valid_after(now + days[1] * DAY)
        .add_extension(x509.BasicConstraints(is_ca, None), True)
        .add_extension(x509.KeyUsage(True, signs, *[False] * 3, is_ca, is_ca, False, False), True)
    )
    if purposes:
        builder = builder.add_extension(x509.ExtendedKeyUsage(purposes), True)
    if crl:
        point = x509.DistributionPoint([x509.UniformResourceIdentifier(crl)], None, None, None)
        builder = builder.add_extension(x509.CRLDistributionPoints([point]), False)
    certificate = builder.sign(issuer.key if issuer else key, hashes.SHA256())
    return authority.KeyPair(key, certificate, issuer and issuer.certificate)


def make_run(
    folder,
    run_id="R-1",
    *,
    watts=47.0,
    virtual=True,
    supplier="Example Signals",
    model="HV-1",
    serial="0123",
    meter="M-100",
    plan="sps20",
    day="2026-03-10",
    last_day=None,
    files=(),
):
    """A whole run of one reading against a limit of 60 W, journalled as a real one is."""
    requirement = Requirement(
        id="SPS20-3.2.2-power",
        clause="3.2.2",
        title="Transmitter power",
        force="shall",
        methods=["test"],
        checks="The power drawn.",
        tests=[Attempt(test="test_power", outcome="not-tested")],
    )
    record = Record(
        run_id=run_id,
        simulated=False,
        plan=plan,
        title="Type test",
        standard=Standard(name="SPS 20", title="Track circuits", revision="1"),
        item=Item(kind="track-circuit", supplier=supplier, model=model, serial=serial),
        started=f"{day}T09:00:00+10:00",
        requirements=[requirement],
    )
    analyser = Instrument(
        role="power",
        driver="example",
        identity=f"Example,PA-1,{meter},{'VIRTUAL' if virtual else '1.0'}",
        model="PA-1",
        serial=meter,
        virtual=virtual,
    )
    reading = Measurement(
        name="power", value=watts, unit="W", uncertainty=0.8, upper=60, test="test_power"
    )
    reading.verdict = judge_measurement(reading, record.decision_rule)
    run = RunFolder(folder, Transcript())
    run.write("start", {"format": 1, "record": record})
    sitting = {"selected": ["test_power"], "simulated": False, "deviations": []}
    idle = Instrument(role="chamber", driver="example", serial="IDLE-1", used=False)
    run.write("sitting", {**sitting, "instruments": [analyser, idle]})
    run.store("inputs/equipment.yaml", f"supplier: {supplier}\n".encode())
    for name, content in files:
        run.store(name, content)
    run.write("begin", {"test": "test_power"})
    run.write("reading", reading)
    run.write("finish", {"outcome": "finished", "reason": None, "bench_time_s": 60, "at_s": 60})
    ended = datetime.datetime.fromisoformat(f"{last_day or day}T17:00:00+10:00")
    with mock.patch("trackproof.evidence.run_folder.now", return_value=ended):
        run.conclude(60, False, [])
    run.close()
    return folder


def plain_pdf(attachment=None):
    writer = PdfFileWriter()
    content = writer.add_object(generic.StreamObject(stream_data=b"0 0 m 9 9 l S"))
    writer.insert_page(PageObject(content, (0, 0, 595, 842)))
    if attachment:
        data = embed.EmbeddedFileObject.from_file_data(writer, attachment.read_bytes())
        embed.embed_file(writer, embed.FileSpec(attachment.name, attachment.name, data))
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def plain_render(folder, workspace=None, issue=None):
    boxes = {"tester": Box(0, 50, 50, 250, 120), "approver": Box(0, 300, 50, 500, 120)}
    return Rendered(plain_pdf(find_manifest(folder)), boxes)


@contextmanager
def without_typesetting():
    """Blank pages in place of the report and the stamps, which take seconds to lay out."""
    with mock.patch.multiple(issuing, _render=plain_render, _stamp=lambda *_: plain_pdf()):
        yield


def remember_signatures(monkeypatch):
    """For tests that meet the same PDFs over and over. Every file is still hashed each time."""
    real, known = document.check_signatures, {}

    def remembered(pdf, reader, trust, sealed):
        if (
            key := (pdf, frozenset(each.sha256 for each in trust), sealed, datetime.date.today())
        ) not in known:
            known[key] = real(pdf, reader, trust, sealed)
        return known[key]

    parsed = functools.cache(lambda pdf: PdfFileReader(io.BytesIO(pdf)))
    monkeypatch.setattr(document, "PdfFileReader", lambda stream: parsed(stream.getvalue()))
    monkeypatch.setattr(document, "check_signatures", remembered)


def signed_run(folder, lab, *, approved=False, **facts):
    make_run(folder, **facts)
    with without_typesetting():
        for signer in (lab.tester, lab.approver)[: 1 + approved]:
            issuing.sign(folder, Workspace(), signer)
    return folder


def sign_unchecked(folder, *signers):
    """Sign as a program with none of our checks would."""
    rendered = plain_render(folder)
    pdf = pades.prepare(rendered.pdf, rendered.signature_boxes, issuing.Revision())
    for role, signer in zip(("tester", "approver"), signers, strict=False):
        pdf = pades.sign(pdf, role, signer, plain_pdf(), None)
    (folder / "report.pdf").write_bytes(pdf)


@functools.cache
def rsa_key():
    return rsa.generate_private_key(65537, 2048)


@contextmanager
def timestamp_server(issuer, files):
    """An RFC 3161 server on loopback, which also serves these files by path. Gives its URL."""
    purposes = [ExtendedKeyUsageOID.TIME_STAMPING]
    pair = issue(issuer, "Example timestamps", key=rsa_key(), days=(-1, 3650), purposes=purposes)
    der = serialization.Encoding.DER
    key = pair.key.private_bytes(
        der, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    stamper = DummyTimeStamper(
        Certificate.load(pair.certificate.public_bytes(der)), keys.PrivateKeyInfo.load(key)
    )

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
            garbled = self.path == "/garbled"
            reply = b"not a timestamp" if garbled else stamper.request_tsa_response(request).dump()
            self.send_response(503 if self.path == "/down" else 200)
            self.send_header("Content-Type", "application/timestamp-reply")
            self.end_headers()
            self.wfile.write(reply)

        def do_GET(self):
            self.send_response(200 if self.path in files else 404)
            self.end_headers()
            self.wfile.write(files.get(self.path, b""))

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def renew(report, url, trust):
    """As `pyhanko sign ltaupdate` does."""
    context = ValidationContext(read_certificates(trust))
    with report.open("r+b") as file:
        stamper = PdfTimeStamper(HTTPTimeStamper(url))
        stamper.update_archival_timestamp_chain(PdfFileReader(file), context)
