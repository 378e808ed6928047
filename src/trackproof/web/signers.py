"""Who may sign from the page. A passphrase lives only as long as the request that brought it."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from trackproof.errors import InputError
from trackproof.evidence.signing import passphrase
from trackproof.evidence.signing.settings import CA_KEY, RETIRED
from trackproof.web.site import Site
from trackproof.web.visit import Visit
from trackproof.workspace import Workspace

if TYPE_CHECKING:
    from trackproof.evidence.signing.identity import Identity

_DEFAULT = "default"


@dataclass(frozen=True)
class Signer:
    identity: str
    secret: str = field(repr=False)

    def unlocking(self) -> AbstractContextManager[None]:
        return passphrase.supplied(lambda what: self.secret)

    def unlock(self, workspace: Workspace) -> "Identity":
        from trackproof.issuing import load_signer

        with self.unlocking():
            identity = load_signer(self.identity, workspace)
        assert identity
        return identity


def identities(site: Site) -> dict[str, str]:
    """By the name that a form sends, the name to show. A key hides its owner's until unlocked."""
    settings = site.settings
    keys = [
        each
        for each in sorted(settings.keys.glob("*.p12"))
        if each.name != CA_KEY and not each.name.endswith(RETIRED)
    ]
    known = {each.name: each.stem.replace("-", " ").title() for each in keys}
    named = settings.laboratory.signing.identity
    if named and site.root / named not in keys:
        known[_DEFAULT] = "The identity that the laboratory's set-up names"
    return known


def signer_of(visit: Visit) -> Signer:
    name, settings = visit.text("identity"), visit.site.settings
    if name not in identities(visit.site):
        raise InputError("nobody was named to sign", cure="Choose your name, or add it in Set-up.")
    source = settings.laboratory.signing.identity if name == _DEFAULT else settings.keys / name
    return Signer(str(source), visit.secret("passphrase"))
