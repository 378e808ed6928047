import asyncio
import datetime
import io
import shutil

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import DocumentSecurityStore
from pyhanko.sign.validation.ades import ades_lta_validation
from pyhanko.sign.validation.policy_decl import PdfSignatureValidationSpec, SignatureValidationSpec
from pyhanko_certvalidator.context import CertValidationPolicySpec
from pyhanko_certvalidator.ltv.types import ValidationTimingInfo
from pyhanko_certvalidator.policy_decl import NO_REVOCATION, CertRevTrustPolicy
from pyhanko_certvalidator.registry import SimpleTrustManager

from tests.evidence.support import (
    DAY,
    issue,
    make_run,
    renew,
    timestamp_server,
    without_typesetting,
    years_later,
)
from trackproof import issuing
from trackproof.evidence.signing.certificates import read_certificates
from trackproof.evidence.verification import require, verify
from trackproof.workspace import Workspace

pytestmark = pytest.mark.usefixtures("blank_pages")
PUBLISHED = {}
NOW = datetime.datetime.now(datetime.UTC)


def configure(folder, url, *trust):
    text = f"signing:\n  timestamp_url: '{url}'\n  trust: {[str(each) for each in trust]}\n"
    (folder / "laboratory.yaml").write_text(text, encoding="utf-8")
    return Workspace(folder)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Its authority is not the laboratory's."""
    root = issue(None, "Timestamp root", days=(-1, 9000), is_ca=True)
    root.save_certificate(ca := tmp_path_factory.mktemp("timestamps") / "root.pem")
    with timestamp_server(root, PUBLISHED) as url:
        yield url, ca


@pytest.fixture(scope="module")
def stamped(tmp_path_factory, server, lab):
    folder = tmp_path_factory.mktemp("stamped")
    run, workspace = make_run(folder / "run"), configure(folder, *server)
    with without_typesetting():
        for signer in (lab.tester, lab.approver):
            issuing.sign(run, workspace, signer)
    return run


@pytest.mark.parametrize("years", [2, 40])
def test_timestamped_signatures_outlive_the_certificates(stamped, server, lab, years):
    with years_later(years):
        document = require(stamped, [lab.ca, server[1]])
        assert ("expired time stamp alone" in str(document.ageing)) == (years == 40)
    assert document.approved and all(each.timestamped for each in document.signatures)


def test_others_do_not_but_may_still_be_amended(command, signed, lab):
    with years_later(2):
        status, said = command("verify", signed, "--trust", lab.ca)
        assert status == 1 and "expired on" in said and "no timestamp" in said
        issue(lab.authority, "Successor", days=(-1, 2000)).save("successor.p12", None)
        assert command("sign", signed, "--identity", "successor.p12", "--amend", "Logo")[0] == 0


def test_the_standard_long_term_validation_agrees(stamped, server, lab):
    roots = SimpleTrustManager.build(read_certificates([lab.ca, server[1]]))
    policy = CertValidationPolicySpec(roots, CertRevTrustPolicy(NO_REVOCATION))
    spec = PdfSignatureValidationSpec(SignatureValidationSpec(policy))
    later = NOW + datetime.timedelta(days=800)
    assert later > lab.tester.chain[0].not_valid_after
    reader = PdfFileReader(io.BytesIO((stamped / "report.pdf").read_bytes()))
    for signature in reader.embedded_regular_signatures:
        timing = ValidationTimingInfo(later, later, True)
        result = asyncio.run(ades_lta_validation(signature, spec, timing))
        assert result.ades_subindic.name == "OK"


def test_revocations_are_fetched_and_kept_when_signing(command, unsigned, server, lab, tmp_path):
    for name in ("kept", "revoked"):
        pair = issue(lab.authority, name, crl=f"{server[0]}/crl")
        pair.save(tmp_path / f"{name}.p12", None)
    then, issuer = NOW - DAY / 2, lab.authority
    entry = x509.RevokedCertificateBuilder(pair.certificate.serial_number, then).build()
    listing = x509.CertificateRevocationListBuilder(issuer.certificate.subject, then, NOW + DAY)
    signed = listing.add_revoked_certificate(entry).sign(issuer.key, hashes.SHA256())
    PUBLISHED["/crl"] = signed.public_bytes(serialization.Encoding.DER)
    for _ in ("with no timestamps", "and with them"):
        status, said = command("sign", unsigned, "--identity", "revoked.p12")
        assert status == 2 and "was revoked" in said
        configure(tmp_path, *server)
    assert command("sign", unsigned, "--identity", "kept.p12")[0] == 0
    with (unsigned / "report.pdf").open("rb") as file:
        assert PdfFileReader(file).root["/DSS"]["/CRLs"][0].data == PUBLISHED["/crl"]


def test_a_timestamp_counts_only_from_a_trusted_server(command, stamped, lab):
    status, said = command("verify", stamped, "--trust", lab.ca)
    assert status == 1 and "timestamp server, Example timestamps, is not trusted" in said


def test_nothing_may_follow_the_last_timestamp(stamped, server, lab, tmp_path):
    with shutil.copyfile(stamped / "report.pdf", tmp_path / "x.pdf").open("ab") as file:
        file.write(b"\n")
    assert "added after the last" in str(verify(tmp_path / "x.pdf", [lab.ca, server[1]]).problems)
    with shutil.copyfile(stamped / "report.pdf", tmp_path / "x.pdf").open("r+b") as file:
        DocumentSecurityStore.add_dss(
            file, None, certs=read_certificates([lab.ca]), force_write=True
        )
    assert "added after the last" in str(verify(tmp_path / "x.pdf", [lab.ca, server[1]]).problems)


def test_no_timestamp_means_no_signature(command, unsigned, server, lab, tmp_path):
    url, ca = server
    for settings, words in [
        ((f"{url}/down", ca), "gave no timestamp"),
        ((f"{url}/garbled", ca), "gave no timestamp"),
        ((url,), "signing.trust"),
        ((url.replace("//", "//user:hunter2@"), ca), "no user name or password"),
        (("http://<timestamp-server>/", ca), "not the address"),
    ]:
        configure(tmp_path, *settings)
        status, said = command("sign", unsigned, "--identity", lab.tester_file)
        assert status == 2 and words in said and "hunter2" not in said, said
        assert not (unsigned / "report.pdf").exists()


@pytest.mark.parametrize("timestamped", [False, True])
def test_a_revocation_list_that_cannot_be_had_stops_the_signing(
    command, unsigned, server, lab, tmp_path, timestamped
):
    if timestamped:
        configure(tmp_path, *server)
    PUBLISHED["/junk"] = b"not a list"
    for path in ("/absent", "/junk"):
        issue(lab.authority, "Doubtful", crl=server[0] + path).save(
            tmp_path / f"{path[1:]}.p12", None
        )
        status, said = command("sign", unsigned, "--identity", f"{path[1:]}.p12")
        assert status == 2 and "may have been revoked" in said
    assert not (unsigned / "report.pdf").exists()


def test_an_expired_timestamp_certificate_stops_the_signing(
    command, unsigned, server, lab, tmp_path
):
    configure(tmp_path, *server)
    issue(lab.authority, "Successor", days=(-1, 9000)).save(tmp_path / "later.p12", None)
    with years_later(11):
        status, said = command("sign", unsigned, "--identity", "later.p12")
    assert status == 2 and "timestamp server, Example timestamps, expired on" in said
    with years_later(9.8):
        status, said = command("sign", unsigned, "--identity", "later.p12")
    assert status == 0 and "Example timestamps, expires on" in said


@pytest.mark.parametrize("kind", ["stamped", "approved"])
def test_a_standard_renewal_is_accepted_and_nothing_after_it(request, server, lab, tmp_path, kind):
    run = shutil.copytree(request.getfixturevalue(kind), tmp_path / "renewed")
    root = issue(None, "Another timestamp root", days=(-1, 9000), is_ca=True)
    root.save_certificate(tmp_path / "root.pem")
    trust, report = [lab.ca, server[1], tmp_path / "root.pem"], run / "report.pdf"
    with years_later(9 if kind == "stamped" else 0.5), timestamp_server(root, {}) as url:
        renew(report, url, trust)
    with years_later(12 if kind == "stamped" else 5):
        document = require(run, trust)
        assert document.approved and not document.ageing
    renewed, writer = report.read_bytes(), IncrementalPdfFileWriter(io.BytesIO(report.read_bytes()))
    writer.set_info(generic.DictionaryObject({"/Title": generic.TextStringObject("Another")}))
    writer.write(retitled := io.BytesIO())
    for changed in (renewed + b"\n", renewed + b"%x\n%%EOF\n", retitled.getvalue()):
        report.write_bytes(changed)
        assert not verify(run, trust).ok
    report.write_bytes(retitled.getvalue())
    with timestamp_server(root, {}) as url:
        renew(report, url, trust)
    assert "its title or author was changed" in str(verify(run, trust).problems)
