"""Asks the laboratory's RFC 3161 server for time stamps."""

from collections.abc import Sequence
from urllib.parse import urlsplit

from asn1crypto import cms
from asn1crypto.x509 import Certificate
from pyhanko.sign.timestamps import HTTPTimeStamper, TimestampRequestError

from trackproof.errors import InputError
from trackproof.evidence.signing.certificates import end_of, ends_soon, name_of, now
from trackproof.evidence.signing.expiry import signer_chain, time_in
from trackproof.evidence.signing.revocation import validate

TIMEOUT_S = 20


class TimestampServer(HTTPTimeStamper):
    def __init__(self, url: str, authorities: Sequence[Certificate]) -> None:
        super().__init__(url, timeout=TIMEOUT_S)
        self.authorities = authorities
        self.warnings: list[str] = []

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            token = await super().async_timestamp(message_digest, md_algorithm)
            chain = signer_chain(token["content"], self.authorities)
            stated = time_in(token["content"])
        except (TimestampRequestError, ValueError, TypeError, KeyError) as error:
            raise InputError(
                f"the timestamp server at {urlsplit(self.url).hostname} gave no timestamp",
                cure="Nothing was signed. Check signing.timestamp_url in laboratory.yaml and the "
                "network, then try again.",
            ) from error
        # pyHanko does not look at the dates of a certificate that is itself trusted.
        whose = f"the certificate of the timestamp server, {name_of(chain[0].subject)},"
        if (end := end_of(chain)) < max(now(), stated):
            raise InputError(
                f"{whose} expired on {end:%Y-%m-%d}",
                cure="Nothing was signed. Have it renewed, or name another server in "
                "signing.timestamp_url in laboratory.yaml.",
            )
        if ends_soon(end):
            self.warnings = [f"{whose} expires on {end:%Y-%m-%d}. After that it cannot be used."]
        return token

    async def check_trusted(self) -> None:
        """pyHanko does this itself only when it signs a PDF."""
        token = await self.async_dummy_response("sha256")
        await validate(signer_chain(token["content"], self.authorities), self.authorities)


def unusable(error: Exception) -> InputError:
    return InputError(
        f"the timestamp server's certificate is not trusted, or could not be checked: {error}",
        cure="Nothing was signed. Add its authority's certificate to signing.trust in "
        "laboratory.yaml, and check that any revocation list that it names can be reached.",
    )
