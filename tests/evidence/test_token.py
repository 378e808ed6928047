import shutil
import subprocess
from pathlib import Path

import pkcs11
import pytest
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pkcs11 import Attribute
from pkcs11.util import ec, rsa, x509

from tests.evidence.support import issue, rsa_key
from trackproof.evidence.verification import require

PIN = "246810"
PLACES = ("/usr/lib/softhsm", "/usr/lib64/pkcs11", "/usr/local/lib/softhsm")
LIBRARY = next((found for each in PLACES for found in Path(each).glob("libsofthsm2.so")), None)


@pytest.fixture(scope="module")
def uri(tmp_path_factory, lab):
    """A SoftHSM token with an elliptic curve identity and an RSA one."""
    if not (LIBRARY and shutil.which("softhsm2-util")):
        pytest.skip("softhsm2 is not installed")
    folder = tmp_path_factory.mktemp("token")
    (folder / "conf").write_text(f"directories.tokendir = {folder}\n", encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOFTHSM2_CONF", str(folder / "conf"))
        options = ["--init-token", "--free", "--label", "Lab card", "--pin", PIN, "--so-pin", PIN]
        subprocess.run(["softhsm2-util", *options], check=True, capture_output=True)
        token = pkcs11.lib(str(LIBRARY)).get_token(token_label="Lab card")
        with token.open(rw=True, user_pin=PIN) as session:
            store(session, "tester", issue(lab.authority, "Card tester"), ec.decode_ec_private_key)
            pair = issue(lab.authority, "Card approver", key=rsa_key())
            store(session, "approver", pair, rsa.decode_rsa_private_key)
            store(session, "keyless", issue(lab.authority, "No key"))
            store(session, "ca", lab.authority)
        yield lambda label: f"pkcs11:token=Lab%20card;object={label}?module-path={LIBRARY}"


def store(session, label, pair, decode_key=None):
    named = {Attribute.LABEL: label, Attribute.ID: label.encode(), Attribute.TOKEN: True}
    certificate = x509.decode_x509_certificate(pair.certificate.public_bytes(Encoding.DER))
    session.create_object(certificate | named)
    if decode_key:
        der = pair.key.private_bytes(Encoding.DER, PrivateFormat.TraditionalOpenSSL, NoEncryption())
        session.create_object(decode_key(der) | named | {Attribute.SIGN: True})


def test_a_token_signs_and_countersigns(command, uri, unsigned, lab, monkeypatch, blank_pages):
    monkeypatch.setenv("TRACKPROOF_PASSPHRASE", PIN)
    for label in ("tester", "approver"):
        status, said = command("sign", unsigned, "--identity", uri(label))
        assert status == 0, said
    document = require(unsigned, [lab.ca])
    assert [each.name for each in document.signatures] == ["Card tester", "Card approver"]


def test_mistakes_with_a_token(command, uri, unsigned, monkeypatch):
    for identity, pin, words in [
        (uri("tester"), "135791", "PIN of token 'Lab card' is wrong"),
        (uri("tester"), "", "no terminal"),
        (uri("nobody"), PIN, "'approver'"),
        (uri("keyless"), PIN, "private key"),
        (uri("tester").replace("Lab", "Other"), PIN, "was not found"),
        ("pkcs11:token=x?module-path=./absent.so", PIN, "is not a PKCS#11 library"),
        ("pkcs11:token=x", PIN, "no module-path"),
    ]:
        monkeypatch.setenv("TRACKPROOF_PASSPHRASE", pin)
        status, said = command("sign", unsigned, "--identity", identity)
        assert status == 2 and words in said, said


@pytest.mark.parametrize("part", ["?pin-value=", ";pin-value=", "?PIN-source=", "&%70in-value="])
def test_a_pin_in_the_uri_is_refused_and_not_repeated(command, unsigned, part):
    status, said = command("sign", unsigned, "--identity", f"pkcs11:token=x{part}{PIN}")
    assert status == 2 and "holds a PIN" in said and PIN not in said
