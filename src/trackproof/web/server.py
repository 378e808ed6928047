"""Starts the server on loopback, and ends any run before it goes."""

import secrets
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

from trackproof.bench import interrupts
from trackproof.errors import InputError
from trackproof.web.app import make_app
from trackproof.web.site import Site

LOOPBACK = "127.0.0.1"


def serve(root: Path, port: int, *, open_browser: bool) -> None:
    with _listen(port) as listener:
        host, token = f"{LOOPBACK}:{listener.getsockname()[1]}", secrets.token_urlsafe(32)
        site, link = Site(root), f"http://{host}/?token={token}"
        # No access log: the first request holds the token.
        config = uvicorn.Config(
            make_app(site, host, token),
            log_level="error",
            access_log=False,
            lifespan="off",
            server_header=False,
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        print(f"Serving {site.root}\nOpen this link, and keep it to yourself:\n\n  {link}\n")
        print("Leave this window open. Ctrl-C ends the server, and stops any run.", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()
        with interrupts.caught():
            try:
                with suppress(KeyboardInterrupt):
                    uvicorn.Server(config).run([listener])
            finally:
                interrupts.ignore()
                _close(site)


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        cure = "Close the program that has it, or leave out --port to take a free one."
        raise InputError(f"port {port} cannot be used: {error.strerror}", cure=cure) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _close(site: Site) -> None:
    if run := site.live:
        if run.running:
            run.abandon()
            print("The run was stopped. It can be resumed from its Result page.")
        if run.alarm:
            print(
                "\aTHE BENCH MAY NOT BE SAFE. Switch the supply off by hand before anyone touches "
                f"the rig.\n{run.alarm}",
                file=sys.stderr,
            )
    site.worker.close()
