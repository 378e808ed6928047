"""`trackproof tender`"""

from typing import TYPE_CHECKING, Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.cli._approval import Archive, Identity, Out, Trust, announce
from trackproof.errors import Exit
from trackproof.safe_text import printable
from trackproof.workspace import Workspace

if TYPE_CHECKING:
    from trackproof.tender.record import Evaluation

app = new_app()


@app.command(no_args_is_help=True)
def tender(
    file: Annotated[str, typer.Argument(help="A tender file, or a name in fixtures/tenders.")],
    out: Out,
    identity: Identity = None,
    trust: Trust = None,
    archive: Archive = None,
) -> None:
    """Evaluate suppliers' offers, and write the committee's paper and workbook."""
    from trackproof.approval.filing import Office
    from trackproof.tendering import write_evaluation

    workspace = Workspace.find()
    path = workspace.fixture("tenders", file)
    office = Office(workspace, trust or (), archive)
    evaluation, signed = write_evaluation(path, out, office, identity)
    _show(evaluation)
    print(f"Letters to the suppliers: {out / 'letters'}")
    announce("Tender evaluation", evaluation, out, signed)
    if not evaluation.recommended:
        waiting = any(each.status == "awaiting-clarification" for each in evaluation.offers)
        raise typer.Exit(Exit.INCOMPLETE if waiting else Exit.FAILED)


def _show(evaluation: "Evaluation") -> None:
    from trackproof.reporting.text import count
    from trackproof.tender.wording import STATUSES, money, recommendation

    lines = []
    for offer in evaluation.offers:
        place = f"{offer.rank or '-'}{'=' * offer.tied}"
        facts = [
            STATUSES[offer.status].lower(),
            money(offer.total_price, evaluation.terms.currency),
        ]
        facts += [f"score {offer.score}"] * offer.eligible
        facts += [count(len(offer.clarifications), "clarification")] * bool(offer.clarifications)
        lines.append(f"{place:>3} {offer.name}: {', '.join(facts)}")
        lines += [f"      {each}" for each in offer.reasons[:3] if not offer.eligible]
    lines += ["EXAMPLE. " * evaluation.example + recommendation(evaluation)]
    lines += [f"Note: {each}" for each in evaluation.notices]
    print("\n".join(map(printable, lines)))
