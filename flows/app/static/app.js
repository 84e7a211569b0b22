// Sends the forms, and shows what comes back. All that a field means is decided by the server.
import { changesIn, showField } from "./fields.js";

const words = document.body.dataset;
const edit = document.querySelector("#edit");
const error = document.querySelector("#error");
const status = document.querySelector("#status");
const TYPING_PAUSE = 250; // ms
const POLL = 400; // ms
let isLeaving = false;
let isBusy = false;

class Refusal extends Error {}

async function call(address, method, body) {
  const response = await fetch(address, { method, body }).catch(() => null);
  if (!response || response.status === 403) throw new Refusal(words.gone);
  const answer = await response.json().catch(() => ({ error: `${response.status} ${response.statusText}` }));
  if (!response.ok) throw Object.assign(new Refusal(answer.error), answer);
  return answer;
}

function post(action, fields) {
  return call(action, "POST", JSON.stringify({ ...fields, version: words.version }));
}

// Takes one step at a time, and shows a refusal beside its field.
async function attempt(step) {
  if (isBusy) return;
  isBusy = true;
  error.textContent = "";
  status.textContent = words.busy;
  document.body.classList.add("busy");
  try {
    await step();
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    error.textContent = refusal.message;
    showField(refusal);
  } finally {
    isBusy = isLeaving;
    if (!isLeaving) {
      status.textContent = "";
      document.body.classList.remove("busy");
    }
  }
}

function go(address) {
  isLeaving = true;
  if (address) return location.assign(address);
  const opened = [...document.querySelectorAll("details[open] > summary")].map((own) => own.textContent);
  sessionStorage.setItem("place", JSON.stringify({ opened, name: document.activeElement.name }));
  location.reload();
}

function returnToPlace() {
  const place = JSON.parse(sessionStorage.getItem("place"));
  sessionStorage.removeItem("place");
  for (const summary of place ? document.querySelectorAll("#edit > details > summary") : []) {
    summary.parentElement.open ||= place.opened.includes(summary.textContent) && !summary.parentElement.querySelector(".cards");
  }
  document.getElementsByName(place?.name)[0]?.focus();
  const asked = new URLSearchParams(location.search).get("at");
  if (asked && !place) showField({ keys: JSON.parse(asked) });
  if (!place) document.querySelector(".found")?.focus();
}

const unsaved = () => (edit ? changesIn(edit) : []);

async function saveAndGo(address) {
  if (unsaved().length) await post("save", { changes: unsaved() });
  go(address);
}

async function uploaded(input, files) {
  const tickets = [];
  for (const file of files) {
    if (file.size > input.dataset.largest) throw new Refusal(`${file.name}: ${input.dataset.tooLarge}`);
    const about = new URLSearchParams({ name: file.name, saved: file.lastModified });
    tickets.push(await call(`${words.root}/upload?${about}`, "PUT", file));
  }
  return tickets;
}

async function send(form, more = {}) {
  const answer = await post(form.dataset.post, { ...Object.fromEntries(new FormData(form)), ...more });
  if (!("html" in answer)) return go(answer.go);
  const box = form.closest("[aria-live]") ?? document.getElementById(form.dataset.into);
  const hadFocus = box.contains(document.activeElement);
  box.innerHTML = answer.html;
  if (hadFocus) box.querySelector("[tabindex]")?.focus();
}

function sendFiles(input, files) {
  if (!files.length) return;
  attempt(async () => {
    if (unsaved().length) throw new Refusal(words.unsaved);
    await send(input.form, { files: await uploaded(input, files) });
  });
  input.value = "";
}

function followDesign(box) {
  let timer;
  let isAsking = false;
  let isOutdated = false;
  async function ask() {
    isOutdated = isAsking;
    if (isAsking) return;
    isAsking = true;
    const answer = await post("design", { type: box.dataset.type, changes: unsaved() }).catch(() => ({ html: "" }));
    isAsking = false;
    if (isOutdated) return ask();
    box.innerHTML = answer.html;
    box.removeAttribute("aria-busy");
  }
  edit.addEventListener("input", () => {
    box.setAttribute("aria-busy", "true");
    isOutdated = true;
    clearTimeout(timer);
    timer = setTimeout(ask, TYPING_PAUSE);
  });
  ask();
}

async function followRun(form) {
  const now = await call("progress", "GET").catch((refusal) => void form.replaceWith(refusal.message));
  if (!now || isBusy) return;
  if (!now.stage) return go();
  form.querySelector("[role=status]").textContent = now.stage;
  form.querySelector("progress").value = now.share;
  setTimeout(followRun, POLL, form);
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(() => (event.target === edit ? saveAndGo() : send(event.target)));
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a:not([href^='#'])");
  if (link && unsaved().length && !(event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    attempt(() => saveAndGo(link.href));
  }
  for (const box of event.target.closest("[data-tick-all]")?.closest("[data-group]").querySelectorAll("input:not([data-singly])") ?? []) {
    if (!box.checked) box.click();
  }
});

document.addEventListener("input", (event) => {
  if (!isBusy) status.textContent = unsaved().length ? words.unsaved : "";
  // An answer stands only beside the question that it is to.
  document.getElementById(event.target.form?.dataset.into)?.replaceChildren();
});

document.addEventListener("change", (event) => {
  if (event.target.type === "file") sendFiles(event.target, [...event.target.files]);
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  const input = document.querySelector("input[type=file]");
  if (input) sendFiles(input, [...event.dataTransfer.files]);
});

addEventListener("beforeunload", (event) => {
  if (!isLeaving && unsaved().length) event.preventDefault();
});
addEventListener("pageshow", (event) => event.persisted && location.reload());

returnToPlace();
for (const box of document.querySelectorAll("#design")) followDesign(box);
for (const form of document.querySelectorAll("#progress")) followRun(form);
if (document.querySelector("[data-prepare]")) post("prepare", {}).catch(() => {});
