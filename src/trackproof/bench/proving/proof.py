"""The trials of one bench. A trial that fails is noted, and the next goes ahead."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from trackproof.bench.bench import SOURCES, Bench, UnsafeBench
from trackproof.bench.check import Finding
from trackproof.bench.roles import Instrument
from trackproof.bench.visa.scpi import ScpiDriver
from trackproof.errors import BenchFault, NotTested
from trackproof.measure.readings import Reading
from trackproof.measure.uncertainty import combine


class Proof:
    def __init__(self, bench: Bench, findings: list[Finding], trying: Callable[[str], None]):
        self.bench, self._trying = bench, trying
        self._findings = {finding.part: finding for finding in findings}

    def is_driven(self, role: str) -> bool:
        return self.bench.has(role) and role not in self.bench.file.manual_roles

    def prepare(self, role: str) -> None:
        with self._noting(role, "setting up"), self._past_refusals(role):
            self.bench.instrument(role).prepare()

    def attempt(self, part: str, title: str, steps: Callable[[], str | None], *roles: str) -> bool:
        """Try `steps`, which use these roles and may say what they saw. True if all went well."""
        finding = self._findings[part]
        if absent := [role for role in roles if not self.bench.has(role)]:
            self.pass_over(part, title, f"there is no working {' or '.join(absent)}")
            return False
        self._trying(part)
        before, finished = len(finding.fixes), False
        with self._noting(part, title):
            # A source whose setting was refused must never be switched on.
            with self._past_refusals(*(role for role in roles if role not in SOURCES)):
                seen = steps()
            finished = len(finding.fixes) == before
        if finished:
            finding.shown.append(f"{title}: {seen}" if seen else title)
        self.bench.make_safe()
        if not finished:
            for role in filter(self.is_driven, roles):
                self.prepare(role)
        return finished

    def pass_over(self, part: str, title: str, why: str) -> None:
        self._findings[part].notes.append(f"Not tried, {title}: {why.rstrip('.')}.")

    def fix(self, part: str, problem: str) -> None:
        problem = problem.removeprefix(part).lstrip(":, ")
        if problem not in (fixes := self._findings[part].fixes):
            fixes.append(problem)

    @contextmanager
    def _noting(self, part: str, title: str) -> Iterator[None]:
        try:
            yield
        except UnsafeBench:
            raise
        except NotTested as error:
            self.pass_over(part, title, str(error))
        except BenchFault as fault:
            self.fix(part, str(fault))
        except Exception as error:
            self.fix(part, f"{title}: a driver failed with {error!r}")

    @contextmanager
    def _past_refusals(self, *roles: str) -> Iterator[None]:
        """One refused command does not hide the next, so that one transcript shows them all."""
        instruments: list[Instrument] = [self.bench.instrument(role) for role in roles]
        drivers = [each for each in instruments if isinstance(each, ScpiDriver)]
        for driver in drivers:
            driver.on_refusal = self._noter(driver.role)
        try:
            yield
        finally:
            for driver in drivers:
                driver.on_refusal = None

    def _noter(self, role: str) -> Callable[[BenchFault], None]:
        return lambda fault: self.fix(role, str(fault))


def require_agreement(
    name: str, seen: Reading, other: str, reference: Reading | float, cure: str, slack: float = 0.0
) -> str:
    """Raise BenchFault if two readings differ by more than their uncertainties and the slack."""
    readings = [seen, reference] if isinstance(reference, Reading) else [seen]
    expected = reference.value if isinstance(reference, Reading) else reference
    allowed = slack + sum(combine(each.components).expanded for each in readings)
    said = f"{name} {seen.value:.4g} {seen.unit}, {other} {expected:.4g} {seen.unit}"
    if not abs(seen.value - expected) <= allowed:
        raise BenchFault(f"{said}: more than {allowed:.2g} {seen.unit} apart. {cure}")
    return said
