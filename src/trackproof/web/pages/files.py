"""Hands a document's files to the browser. Only a PDF or a photograph is ever shown in place."""

from pathlib import Path
from urllib.parse import quote

from starlette.responses import FileResponse, Response

from trackproof.evidence.signing.settings import CA_CERTIFICATE
from trackproof.web import documents
from trackproof.web.site import NotFound
from trackproof.web.visit import Visit, get

_SHOWN = {
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
}
_OPAQUE = "application/octet-stream"
INERT = {"Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'"}


def send(path: Path, name: str = "") -> FileResponse:
    kind = _SHOWN.get(path.suffix.lower())
    # A browser's PDF viewer will not start in a sandbox.
    policy = {"Content-Security-Policy": "frame-ancestors 'self'"}
    return FileResponse(
        path,
        headers=policy if kind == _SHOWN[".pdf"] else INERT,
        media_type=kind or _OPAQUE,
        filename=name or path.name,
        content_disposition_type="inline" if kind else "attachment",
    )


def download(content: bytes, name: str) -> Response:
    disposition = f"attachment; filename*=utf-8''{quote(name)}"
    return Response(content, 200, INERT | {"Content-Disposition": disposition}, _OPAQUE)


def show(visit: Visit) -> Response:
    site = visit.site
    path = site.path(visit.text("path"))
    within = [folder for folder in path.parents if folder.is_relative_to(site.root)][:-1]
    public = (
        path == site.settings.keys / CA_CERTIFICATE
        or path.is_relative_to(site.root / "fixtures")
        or any(map(documents.is_document, within))
    )
    if not (public and path.is_file()) or path.suffix.lower() in (".p12", ".pfx"):
        raise NotFound("that is not a file that the page hands out")
    return send(path)


ROUTES = [get("/files/{path:path}", show)]
