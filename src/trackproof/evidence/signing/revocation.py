"""Asks a signer's authority whether the key is revoked, where its certificate says how to."""

import asyncio
from collections.abc import Sequence

from asn1crypto.x509 import Certificate
from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.errors import PathError, RevokedError, ValidationError

from trackproof.errors import InputError
from trackproof.evidence.signing.identity import Identity


def fetching_context(authorities: Sequence[Certificate]) -> ValidationContext:
    # By default, a list that cannot be fetched would stop nothing.
    return ValidationContext(authorities, allow_fetching=True, revocation_mode="hard-fail")


def check_not_revoked(signer: Identity, authorities: Sequence[Certificate]) -> None:
    issued = [each for each in signer.chain if each.self_signed == "no"]
    if not any(each.crl_distribution_points_value or each.ocsp_urls for each in issued):
        return
    # A certificate that is itself trusted would never be looked up.
    roots = [each for each in authorities if each.sha256 != signer.chain[0].sha256]
    try:
        asyncio.run(validate(signer.chain, roots))
    except RevokedError as error:
        raise InputError(
            f"the certificate of {signer.name}, or of its issuer, was revoked on "
            f"{error.revocation_dt:%Y-%m-%d}",
            file=signer.source,
            cure="Nothing was signed. Ask its authority for a new one.",
        ) from error
    except (PathError, ValidationError) as error:
        raise InputError(
            f"the certificate of {signer.name} names a revocation list, which could not be "
            f"fetched or checked, so the key may have been revoked ({error})",
            file=signer.source,
            cure="Nothing was signed. Check the network, and that signing.trust in "
            "laboratory.yaml has the authority's certificate. Then try again.",
        ) from error


async def validate(chain: Sequence[Certificate], roots: Sequence[Certificate]) -> None:
    context = fetching_context(roots)
    try:
        await CertificateValidator(chain[0], chain[1:], context).async_validate_path()
    finally:
        await context.aclose()  # type: ignore[no-untyped-call]
