"""The server lets no one else in."""

import http.client
import os

import httpx
import pytest

from tests.web.support import Server
from trackproof.web.uploads import MOST_BYTES


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    root = tmp_path_factory.mktemp("guarded") / "workspace"
    for name, text in {
        "../outside.txt": "private",
        "laboratory.yaml": "name: Example Laboratory",
        "keys/tester.p12": "private",
        "runs/one/journal.jsonl": "",
        "runs/one/dossier/page.html": "<script>alert(1)</script>",
        "runs/one/dossier/picture.svg": "<svg><script>alert(1)</script></svg>",
    }.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    with Server(root) as server:
        yield server


def raw(server, method, target, **headers):
    """A request exactly as written, which a client library would tidy."""
    connection = http.client.HTTPConnection(server.origin.removeprefix("http://"))
    cookie = "; ".join(f"{name}={value}" for name, value in server.client.cookies.items())
    sent = {name.replace("_", "-"): value for name, value in ({"Cookie": cookie} | headers).items()}
    try:
        connection.request(method, target, headers=sent)
        reply = connection.getresponse()
        return reply.status, reply.read().decode()
    finally:
        connection.close()


def test_the_link_is_on_loopback_and_opens_the_page(server):
    assert server.link.startswith("http://127.0.0.1:")
    page = httpx.get(server.link, trust_env=False)
    assert page.status_code == 200
    assert "HttpOnly; SameSite=Strict" in page.headers["set-cookie"]
    assert "default-src 'self'" in page.headers["content-security-policy"]


@pytest.mark.parametrize(
    "headers",
    [
        {"Cookie": ""},
        {"Host": "other.invalid"},
        {"Origin": "http://other.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "same-site"},
    ],
    ids=str,
)
@pytest.mark.parametrize("request_", ["GET /", "GET /static/page.css", "POST /run/stop"])
def test_a_stranger_is_refused(server, request_, headers):
    assert raw(server, *request_.split())[0] in (200, 303)
    assert raw(server, *request_.split(), **headers)[0] == 403


def test_a_wrong_token_is_refused_and_a_right_one_excuses_nothing_else(server):
    right = server.link.removeprefix(server.origin)
    for target in (right[:-1], "/?token=", "/?token=%C3%A9"):
        assert raw(server, "GET", target, Cookie="")[0] == 403
    assert raw(server, "GET", right, Host="other.invalid")[0] == 403


@pytest.mark.parametrize(
    "path",
    [
        "../outside.txt",
        "%2e%2e/outside.txt",
        "runs/one/../../../outside.txt",
        "..%5Coutside.txt",
        "{outside}",
        "keys/tester.p12",
        "runs/one/../../keys/tester.p12",
        "runs/one/%00",
        "x" * 300,
    ],
)
def test_no_path_leads_outside_or_to_a_key(server, path):
    path = path.format(outside=(server.root.parent / "outside.txt").as_posix())
    for page in ("files", "result"):
        status, body = raw(server, "GET", f"/{page}/{path}")
        assert status == 404 and "private" not in body


@pytest.mark.skipif(os.name == "nt", reason="a link needs a privilege there")
def test_a_link_to_outside_is_not_followed(server):
    (server.root / "runs/one/link.txt").symlink_to(server.root.parent / "outside.txt")
    assert server.get("/files/runs/one/link.txt").status_code == 404


@pytest.mark.parametrize("name", ["page.html", "picture.svg"])
def test_evidence_is_never_live(server, name):
    headers = server.get(f"/files/runs/one/dossier/{name}").headers
    assert headers["content-type"] == "application/octet-stream"
    assert headers["content-disposition"].startswith("attachment")
    assert "sandbox" in headers["content-security-policy"]


def test_an_upload_over_the_limit_is_refused_unread(server):
    status, body = raw(server, "POST", "/run/answer", Content_Length=str(MOST_BYTES + 1))
    assert status == 413 and "500 MB" in body


def test_an_input_must_be_one_that_the_page_offers(server):
    outside = server.root.parent / "outside.txt"
    page = server.post("/start", plan="acceptance", equipment=str(outside), serial="1")
    assert page.status_code == 400 and "no equipment file" in page.text
