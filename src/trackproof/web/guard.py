"""Lets in only the browser that holds the link, and only from the server's own pages."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from trackproof.web.uploads import LIMIT_MB, MOST_BYTES

_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'self'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    # Not no-referrer, under which a browser sends its own forms with `Origin: null`.
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_NOT_OURS = "Open the whole link that `trackproof web` printed in its window."


class Guard:
    def __init__(self, app: ASGIApp, host: str, token: str) -> None:
        self._app, self._host, self._token = app, host, token
        # Cookies are not kept apart by port, and two workspaces may be open at once.
        self._cookie = f"trackproof-{host.rpartition(':')[2]}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        request = Request(scope)
        by_link = self._is_token(request.query_params.get("token"))
        refusal = self._refusal(request, by_link)

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if by_link and not refusal:
                    cookie = f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Strict"
                    headers.append("Set-Cookie", cookie)
            await send(message)

        await (refusal or self._app)(scope, receive, with_headers)

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(), self._token.encode())

    def _refusal(self, request: Request, by_link: bool) -> PlainTextResponse | None:
        headers, own = request.headers, f"http://{self._host}"
        ours = headers.getlist("host") == [self._host] and headers.get("origin", own) == own
        # A page on another port of this computer is "same-site", so the cookie goes with it.
        direct = headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        by_cookie = direct and self._is_token(request.cookies.get(self._cookie))
        if not (ours and (by_link or by_cookie)):
            return PlainTextResponse(_NOT_OURS, 403)
        if "transfer-encoding" in headers:
            return PlainTextResponse("The request must state its length.", 411)
        if int(headers.get("content-length", "0")) > MOST_BYTES:
            return PlainTextResponse(f"Nothing was kept: the limit is {LIMIT_MB} MB.", 413)
        return None
