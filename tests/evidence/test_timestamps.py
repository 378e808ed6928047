import asyncio
import datetime
import io
import shutil

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation.ades import ades_lta_validation
from pyhanko.sign.validation.policy_decl import PdfSignatureValidationSpec, SignatureValidationSpec
from pyhanko_certvalidator.context import CertValidationPolicySpec
from pyhanko_certvalidator.ltv.types import ValidationTimingInfo
from pyhanko_certvalidator.policy_decl import NO_REVOCATION, CertRevTrustPolicy
from pyhanko_certvalidator.registry import SimpleTrustManager

from tests.evidence.support import DAY, issue, make_run, timestamp_server, without_typesetting
from trackproof import issuing
from trackproof.evidence.signing.certificates import read_certificates
from trackproof.evidence.verification import require, signatures, verify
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


def years_pass(monkeypatch, years):
    """Wherever verification would have asked what time it is now."""
    real, later = signatures._context, NOW + datetime.timedelta(days=366 * years)
    monkeypatch.setattr(signatures, "_context", lambda trust, moment: real(trust, moment or later))


@pytest.mark.parametrize("years", [2, 40])
def test_timestamped_signatures_outlive_the_certificates(stamped, server, lab, monkeypatch, years):
    years_pass(monkeypatch, years)
    document = require(stamped, [lab.ca, server[1]])
    assert document.approved and all(each.timestamped for each in document.signatures)


def test_others_do_not_but_may_still_be_amended(command, signed, lab, monkeypatch):
    with monkeypatch.context() as later:
        years_pass(later, 2)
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
    configure(tmp_path, *server)
    for name in ("kept", "revoked"):
        pair = issue(lab.authority, name, crl=f"{server[0]}/crl")
        pair.save(tmp_path / f"{name}.p12", None)
    then, issuer = NOW - DAY / 2, lab.authority
    entry = x509.RevokedCertificateBuilder(pair.certificate.serial_number, then).build()
    listing = x509.CertificateRevocationListBuilder(issuer.certificate.subject, then, NOW + DAY)
    signed = listing.add_revoked_certificate(entry).sign(issuer.key, hashes.SHA256())
    PUBLISHED["/crl"] = signed.public_bytes(serialization.Encoding.DER)
    status, said = command("sign", unsigned, "--identity", "revoked.p12")
    assert status == 2 and "was revoked" in said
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
