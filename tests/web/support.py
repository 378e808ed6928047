"""A served workspace, reached as a browser would reach it."""

import html
import pickle
import re
import shutil
import subprocess
import time
from contextlib import chdir, contextmanager
from html.parser import HTMLParser

import httpx
from starlette.testclient import TestClient

from tests.support import TRACKPROOF
from trackproof.web.app import make_app
from trackproof.web.forms.fields import name_of
from trackproof.web.site import Site

PATIENCE_S = 150
_UNSENT = ("checkbox", "file")
_QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


class _Client:
    """Holds the cookie, and follows a run as the page's script does."""

    def get(self, address):
        return self.client.get(address)

    def post(self, path, files=None, **fields):
        return self.client.post(path, data=fields, files=files)

    def news(self, after=0):
        return self.get(f"/run/events?whole&after={after}").json()

    def wait_for(self, holds):
        """The first news of the run for which this holds."""
        after, until = 0, time.monotonic() + PATIENCE_S
        while not holds(news := self.news(after)):
            assert time.monotonic() < until and news["running"], words(self.get("/run"))
            after = news["number"]
            time.sleep(0.02)
        return news

    def question(self):
        """The key and the words of the next question."""
        shown = self.wait_for(lambda news: "data-asks" in news["parts"]["question"]["html"])
        form = shown["parts"]["question"]["html"]
        return re.search(r'name="question" value="(.*?)"', form)[1], words(form)

    def finish(self):
        """The page that follows the run."""
        self.wait_for(lambda news: not news["running"])
        return self.get("/run")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


class Server(_Client):
    """`trackproof web` in a process of its own, with a client that holds its cookie."""

    def __init__(self, root, command=TRACKPROOF, env=None):
        self.root = root
        self.process = subprocess.Popen(
            [*command, "web", "--port", "0", "--no-browser"],
            cwd=root,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        self.link = next(line.strip() for line in self.process.stdout if "http://" in line)
        self.origin = self.link.partition("/?")[0]
        self.client = httpx.Client(
            base_url=self.origin, follow_redirects=True, trust_env=False, timeout=PATIENCE_S
        )
        self.client.get(self.link)

    def close(self):
        """All that it printed after the link."""
        self.client.close()
        self.process.terminate()
        if not self.process.stdout.closed:
            with self.process:
                return self.process.stdout.read()


class InProcess(_Client):
    """The same pages with no server or worker process, which saves loading every library again."""

    def __init__(self, root):
        self.root, self.site = root, Site(root)
        self.site.worker.call = self._call
        self.client = TestClient(make_app(self.site, "127.0.0.1:1", "token"), "http://127.0.0.1:1")
        self.client.get("/?token=token")

    def _call(self, job, *args, **kwargs):
        job, args, kwargs = pickle.loads(pickle.dumps((job, args, kwargs)))
        with chdir(self.root):
            return pickle.loads(pickle.dumps(job(*args, **kwargs)))

    def close(self):
        if self.site.live:
            self.site.live.abandon()


def words(page):
    """What a person would read on it."""
    markup = page if isinstance(page, str) else page.text
    markup = re.sub(r'(?s)<div id="lost".*?</div>', "", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def hidden(page, name):
    return html.unescape(re.search(f'name="{name}" value="(.*?)"', page.text)[1])


def chromium():
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def open_browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=_QUIET)
        yield browser
        browser.close()


class Form(HTMLParser):
    """The fields of a page's editor, as a browser would send them untouched."""

    def __init__(self, page):
        super().__init__()
        self.fields, self._select = {}, None
        self.feed(page.text.partition('class="card editor"')[2])

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "select":
            self._select = given["name"]
        elif tag == "option" and "selected" in given:
            self.fields[self._select] = [given["value"]]
        elif tag == "input" and ("checked" in given or given.get("type") not in _UNSENT):
            self.fields.setdefault(given["name"], []).append(given.get("value", ""))


def field(*keys):
    return name_of(keys)
