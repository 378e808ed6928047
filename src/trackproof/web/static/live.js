// Keeps every page in step with the run, and says so when the server has gone.
// The server writes all the HTML. This script only puts it in place.
"use strict";

const PATIENCE_MS = 3500; // the server answers within a second, news or not
const BREATH_MS = 60;
const READING_TIME_MS = 300;
const MOST_ROWS = 200;

const byId = (id) => document.getElementById(id);
const pause = (ms) => new Promise((done) => setTimeout(done, ms));

// The token is in a cookie now, and need not stay on the screen.
if (new URLSearchParams(location.search).has("token")) {
  history.replaceState(null, "", location.pathname);
}

// A double click, or an Enter held down, must not confirm a step that nobody has read.
function present(part) {
  const focus = () => {
    // Somebody who is about to press Stop must not press Done in its place.
    if (document.activeElement?.matches(".stop")) return;
    part.querySelector("[autofocus], [data-focus]")?.focus({ preventScroll: true });
  };
  const hasty = [...part.querySelectorAll("[data-hasty]")];
  for (const button of hasty) button.disabled = true;
  setTimeout(() => {
    for (const button of hasty) button.disabled = false;
    if (hasty.length) focus();
  }, READING_TIME_MS);
  focus();
}

addEventListener("keydown", (event) => {
  if (event.repeat && (event.key === "Enter" || event.key === " ") && event.target.closest(".question")) {
    event.preventDefault();
  }
});

function showAlarm() {
  const ringing = byId("alarm").childElementCount > 0;
  for (const rest of document.querySelectorAll("header, main")) rest.inert = ringing;
}

function apply(news) {
  for (const [id, { key, html }] of Object.entries(news.parts)) {
    const part = byId(id);
    if (!part || part.dataset.key === key) continue;
    part.dataset.key = key;
    part.innerHTML = html;
    showAlarm();
    present(part);
  }
  const rows = byId("rows");
  if (rows && news.afresh) rows.replaceChildren();
  if (rows && news.rows) {
    rows.insertAdjacentHTML("afterbegin", news.rows);
    while (rows.childElementCount > MOST_ROWS) rows.lastElementChild.remove();
  }
}

function setLost(lost) {
  byId("lost").hidden = !lost;
  document.body.classList.toggle("lost", lost);
}

async function inTime(address) {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), PATIENCE_MS);
  try {
    const reply = await fetch(address, { signal: patience.signal });
    if (!reply.ok) throw new Error(reply.statusText);
    return await reply.json();
  } finally {
    clearTimeout(timer);
  }
}

async function follow() {
  let { after, run } = document.body.dataset;
  const whole = byId("rows") !== null;
  for (;;) {
    try {
      const address = `/run/events?after=${after}${whole ? "&whole" : ""}`;
      const news = await inTime(address);
      setLost(false);
      const over = whole && (!news.running || news.run !== run);
      if (over || (location.pathname === "/run" && news.run !== run)) return location.assign("/run");
      apply(news);
      after = news.number;
      await pause(whole ? BREATH_MS : 500);
    } catch {
      setLost(true);
      await pause(500);
    }
  }
}

// An answer goes without leaving the page, so that the readings stay where they are.
addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.matches("[data-stay]") || event.defaultPrevented) return;
  event.preventDefault();
  if (form.ariaBusy) return;
  const body = new FormData(form, event.submitter);
  const note = byId("refused");
  form.ariaBusy = "true";
  try {
    const reply = await fetch(`${form.getAttribute("action")}?fetch`, { method: "POST", body });
    note.textContent = (await reply.json()).problem ?? "";
  } catch {
    note.textContent = "That did not reach the server. Try again.";
  }
  form.ariaBusy = null;
  for (const input of form.querySelectorAll("[type=file], #caption")) input.value = "";
});

showAlarm();
for (const part of document.querySelectorAll("#question, #begin")) present(part);
present(byId("alarm"));
follow();
