"""The PDF of a certificate or of a notice of withdrawal."""

from pathlib import Path

from trackproof.approval.documents import Certificate, parse
from trackproof.evidence.signing.layout import MANIFESTS
from trackproof.measure.decision import RULES
from trackproof.reporting.pdf.document import Attachment, render_pdf
from trackproof.reporting.pdf.issue import Issue, Rendered
from trackproof.workspace import Workspace


def render(folder: Path, workspace: Workspace, issue: Issue) -> Rendered:
    path = folder / MANIFESTS["certificate"]
    certificate = parse(Certificate, content := path.read_bytes(), path)
    # As conditions, which a workspace's older template prints too.
    conditions = certificate.conditions_of_use + certificate.conditions + certificate.trial_remarks
    shown = certificate.model_copy(update={"conditions": conditions})
    return render_pdf(
        "certificate.html.j2",
        {"certificate": shown, "decision_rule": RULES[certificate.decision_rule]},
        title=certificate.title,
        manifest=certificate,
        folder=folder,
        workspace=workspace,
        issue=issue,
        attachments=[Attachment(path.name, content, "this document as data")],
        marks=["SPECIMEN"] * certificate.simulated,
    )
