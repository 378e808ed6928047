"""A served workspace, reached as a browser would reach it."""

import html
import re
import shutil
import subprocess
import time
from contextlib import contextmanager

import httpx

from tests.support import TRACKPROOF

PATIENCE_S = 180
_QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


class Server:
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
        self.get = self.client.get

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

    def close(self):
        """All that it printed after the link."""
        self.client.close()
        self.process.terminate()
        if not self.process.stdout.closed:
            with self.process:
                return self.process.stdout.read()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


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
