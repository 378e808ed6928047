"""Says when a run uses a workspace's copies of an earlier release's kit."""

from trackproof.evidence.manifest import sha256
from trackproof.plugin.setting_out.run_inputs import RunInputs
from trackproof.upgrading.copies import Copies

_KINDS = {
    "test_plans/": "plans",
    "fixtures/standards/": "catalogue",
    "instruments/": "drivers",
    "reports/": "templates",
    "fixtures/": "samples",
}


def outdated_kit(inputs: RunInputs, sources: dict[str, str]) -> list[str]:
    """Deviations for the report. The first must fit the 200 characters that page one prints."""
    copies = Copies(inputs.workspace)
    if (root := copies.root) is None:
        return []
    # A source of the same name may have been the built-in one.
    paths = [root / name for name in sources if (root / name).is_file()]
    paths = [path for path in paths if sha256(path) in sources.values()]
    paths += [path.resolve() for each in inputs.files.values() for path in each]
    used = [*filter(None, map(copies.of, paths)), *copies.within(root / "reports")]
    old = [copy for copy in used if copy.outdated]
    if not old:
        return inputs.plan.notes
    found = {_kind_of(copy.name) for copy in old}
    kinds = ", ".join(kind for kind in _KINDS.values() if kind in found)
    release = min(copy.origin.release for copy in old if copy.origin)
    changed = ", some changed" if any(copy.changed for copy in old) else ""
    return [
        f"Run on out-of-date copies from an earlier release, {release} ({kinds}{changed}), which "
        "lack later corrections. To renew them: trackproof init DIR --update",
        *inputs.plan.notes,
    ]


def _kind_of(name: str) -> str:
    return next((kind for start, kind in _KINDS.items() if name.startswith(start)), "plans")
