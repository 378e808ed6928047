"""The whole of sps20 on drawn sets, held against the truth."""

from collections import Counter, defaultdict
from dataclasses import asdict

from tests.validation.draws import draw_set
from tests.validation.intervals import errors
from tests.validation.properties import PROPERTIES, breaches, usages
from tests.validation.trial import MODEL, PRODUCT, kept, run_set


def drawn(seed: int) -> dict:
    def work():
        made = draw_set(seed)
        return asdict(made) | {"usage": usages(made.virtual)}

    return kept(f"set-{seed}", MODEL, work)


def trial(seed: int) -> dict:
    def work():
        made = drawn(seed)
        done = run_set(made["virtual"], seed)
        short = {
            entry["id"].removeprefix("SPS20-"): (entry["verdict"], entry["reason"])
            for entry in done.record["requirements"]
            if entry["verdict"] not in ("pass", "not-applicable")
        }
        found = errors(made["virtual"], done.record)
        said = {"verdict": done.record["verdict"], "short": short, "errors": found}
        return made | said | {"seed": seed}

    return kept(f"trial-{seed}", PRODUCT, work)


def wrongs(result: dict) -> list[str]:
    """Every way in which the plan's verdicts contradict the truth."""
    broken, short = breaches(result["usage"]), result["short"]
    found = [
        f"passed '{name}' at {share:.4f} of its limit"
        for name, share in result["usage"].items()
        if share > 1 and short.keys().isdisjoint(PROPERTIES[name].requirements)
    ]
    if result["verdict"] == ("compliant" if broken else "non-compliant"):
        found.append(f"false {result['verdict']}: {broken or short}")
    late = short.get("3.5.3-pickup-delay", ("pass",))[0] == "fail"
    if late and result["usage"]["pick-up delay"] <= 1:
        found.append("failed a sound pick-up delay")
    return found


def tally(results: list[dict]) -> str:
    counts = Counter(
        (each["seed"] % 2, bool(breaches(each["usage"])), each["verdict"]) for each in results
    )
    lines = ["sets | truth | compliant | incomplete | non-compliant"]
    for near in (1, 0):
        for broken in (True, False):
            row = ["near a limit" if near else "far from it", "breaks" if broken else "meets"]
            verdicts = ("compliant", "incomplete", "non-compliant")
            lines.append(" | ".join(row + [str(counts[near, broken, each]) for each in verdicts]))
    lines += ["", "reading | intervals | hold the truth"]
    for name, (count, share) in coverage(results).items():
        lines.append(f"{name} | {count} | {100 * share:.1f} %")
    return "\n".join(lines)


def coverage(results: list[dict]) -> dict[str, tuple[int, float]]:
    """For each kind of reading: how many there were, and what share held the truth."""
    held = defaultdict(list)
    for name, error in (each for result in results for each in result["errors"]):
        held[name].append(abs(error) <= 1)
    return {name: (len(each), sum(each) / len(each)) for name, each in sorted(held.items())}
