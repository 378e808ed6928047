// Small comforts for plain forms: dropping files in, and showing that work is going on.
"use strict";

const LIMIT_MB = Number(document.body.dataset.limitMb);

// A file dropped beside its box would otherwise replace the page.
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  const input = (event.target.closest(".drop") ?? event.target.closest("form"))?.querySelector("[type=file]");
  const { files } = event.dataTransfer;
  if (!input || !files.length) return;
  if (files.length > 1 && !input.multiple) {
    input.setCustomValidity("Drop one file at a time.");
    input.reportValidity();
    return;
  }
  input.files = files;
  input.dispatchEvent(new Event("change", { bubbles: true }));
});

addEventListener("change", ({ target }) => {
  if (target.type !== "file") return;
  const bytes = [...target.files].reduce((sum, file) => sum + file.size, 0);
  target.setCustomValidity(bytes > LIMIT_MB * 2 ** 20 ? `The limit is ${LIMIT_MB} MB.` : "");
  if (target.reportValidity() && "atOnce" in target.dataset) target.form.requestSubmit();
});

// Enter in this box presses its own button, and not the form's first.
addEventListener("keydown", (event) => {
  const button = event.target.dataset?.submits;
  if (event.key !== "Enter" || !button) return;
  event.preventDefault();
  document.getElementById(button).click();
});

// Signing takes a few seconds, and must not be sent twice. Stop is never held back.
addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.matches("[method=post], [data-slow]") || form.matches("[data-stay], [data-download], :has(.stop)")) return;
  if (form.ariaBusy) event.preventDefault();
  form.ariaBusy = "true";
});
addEventListener("pageshow", () => {
  for (const form of document.forms) form.ariaBusy = null;
});

// Start: offer only what suits the plan.
const plan = document.querySelector("select#plan:has([data-subject])");
function suitPlan() {
  const { subject } = plan.selectedOptions[0].dataset;
  for (const group of document.querySelectorAll("[data-for]")) {
    group.hidden = group.disabled = (group.dataset.for === "design") !== (subject === "design");
  }
  const equipment = document.getElementById("equipment");
  for (const option of equipment.options) {
    option.hidden = option.disabled = ![subject, ""].includes(option.dataset.subject);
  }
  if (equipment.selectedOptions[0]?.disabled) {
    equipment.value = [...equipment.options].find((option) => !option.disabled)?.value ?? "";
  }
}
if (plan) {
  plan.addEventListener("change", suitPlan);
  suitPlan();
}

// Set-up: go to the first mistake, or to the row that was just added.
const wanted = document.querySelector(".editor :is(.mistake, .problem)")?.parentElement ?? document.querySelector("[data-wanted]");
wanted?.querySelector("input:not([type=hidden]), select, textarea")?.focus({ preventScroll: true });
wanted?.scrollIntoView({ block: wanted.offsetHeight > innerHeight / 2 ? "start" : "center" });
