"""An identity on a smart card or other PKCS#11 token, named by an RFC 7512 URI."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote, unquote_to_bytes

import pkcs11
from asn1crypto.x509 import Certificate
from pkcs11 import Attribute, ObjectClass
from pyhanko.sign.pkcs11 import PKCS11Signer
from pyhanko.sign.signers import Signer

from trackproof.errors import InputError
from trackproof.evidence.signing import passphrase
from trackproof.evidence.signing.certificates import chain_of
from trackproof.evidence.signing.identity import Identity

_FORM = "Write it as pkcs11:token=LABEL;object=LABEL?module-path=LIBRARY."
_USED = {"token", "serial", "object", "id", "module-path"}
_IGNORED = {"model", "manufacturer", "type"}  # other tools print these, and people paste them


@dataclass(frozen=True)
class Address:
    library: str
    token: str | None
    serial: str | None
    label: str | None
    id: bytes | None

    def __str__(self) -> str:
        return f"token '{self.token or self.serial}'" if self.token or self.serial else "the token"


def parse(uri: str) -> Address:
    """No message here repeats the URI, since it may hold a PIN."""
    pairs = [part.partition("=") for part in re.split("[;?&]", uri.partition(":")[2]) if part]
    given = {key.strip().lower(): value for key, _, value in pairs}
    if any("pin" in unquote(key) for key in given):
        raise InputError(
            "the PKCS#11 URI holds a PIN, which others could read there",
            cure=f"Take it out, and type the PIN when asked or set {passphrase.VARIABLE}.",
        )
    if given.keys() - _USED - _IGNORED or "module-path" not in given:
        raise InputError("the PKCS#11 URI has an unknown part, or no module-path", cure=_FORM)
    text = {key: unquote(value) for key, value in given.items()}
    object_id = unquote_to_bytes(given["id"]) if "id" in given else None
    return Address(
        text["module-path"], text.get("token"), text.get("serial"), text.get("object"), object_id
    )


def load_token(uri: str) -> Identity:
    address = parse(uri)
    with _explained(address):
        token = _find(address)
        has_keypad = token.flags & pkcs11.TokenFlag.PROTECTED_AUTHENTICATION_PATH
    pin = pkcs11.PROTECTED_AUTH if has_keypad else passphrase.ask(f"{address} (its PIN)")
    with _explained(address), token.open(user_pin=pin) as session:
        chain, key_id = _certificates(session, address)

    @contextmanager
    def opened() -> Iterator[Signer]:
        with _explained(address), _find(address).open(user_pin=pin) as session:
            yield PKCS11Signer(
                session,
                signing_cert=chain[0],
                ca_chain=chain[1:],
                key_id=key_id or None,
                key_label=None if key_id else address.label,
                # Many cards sign only a digest with an elliptic curve key, and cannot hash.
                use_raw_mechanism=chain[0].public_key.algorithm == "ec",
            )

    with opened() as signer:
        signer.signing_cert  # noqa: B018 (this looks for the key, so its absence shows now)
    return Identity(str(address), chain, opened)


def _find(address: Address) -> Any:
    try:
        library = pkcs11.lib(address.library)
    except (RuntimeError, OSError) as error:
        cure = "Set module-path to the .dll or .so file that came with the token."
        raise InputError("is not a PKCS#11 library", file=address.library, cure=cure) from error
    tokens = [
        token
        for token in (slot.get_token() for slot in library.get_slots(token_present=True))
        if token.flags & pkcs11.TokenFlag.TOKEN_INITIALIZED
        and address.token in (None, token.label)
        and address.serial in (None, token.serial.decode("ascii", "replace").strip())
    ]
    if len(tokens) != 1:
        problem = "more than one token fits the URI" if tokens else f"{address} was not found"
        raise InputError(problem, cure=f"Plug it in, and check its label. {_FORM}")
    return tokens[0]


def _certificates(session: Any, address: Address) -> tuple[tuple[Certificate, ...], bytes]:
    """The chain that the URI names, and the ID that ties its certificate to a key."""
    stored = [
        (Certificate.load(each[Attribute.VALUE]), each[Attribute.LABEL], each[Attribute.ID])
        for each in list(session.get_objects({Attribute.CLASS: ObjectClass.CERTIFICATE}))
    ]
    fitting = [
        (certificate, key_id)
        for certificate, label, key_id in stored
        if address.label in (None, label) and address.id in (None, key_id) and not certificate.ca
    ]
    if len(fitting) != 1:
        labels = ", ".join(f"'{label}'" for _, label, _ in stored) or "none"
        raise InputError(
            f"{len(fitting) or 'no'} certificates on {address} fit the URI",
            cure=f"Name one with object=LABEL. The token has: {labels}.",
        )
    certificate, key_id = fitting[0]
    return chain_of(certificate, (each for each, _, _ in stored)), key_id


@contextmanager
def _explained(address: Address) -> Iterator[None]:
    try:
        yield
    except (pkcs11.PinIncorrect, pkcs11.PinInvalid, pkcs11.PinLenRange):
        cure = "Take care: a token locks after a few wrong tries."
        raise InputError(f"the PIN of {address} is wrong", cure=cure) from None
    except pkcs11.PKCS11Error as error:
        raise InputError(
            f"{address} could not be used: {str(error) or type(error).__name__}",
            cure="Check that it is plugged in and unlocked, and holds the certificate's key.",
        ) from error
