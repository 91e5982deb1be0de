// A measurement's form as it is typed: the server keeps the draft and says what it comes to.
// Typing that the server has not yet acknowledged waits in this browser's storage.
"use strict";

(function () {
  const PAUSE_MS = 200;
  const RETRY_MS = 3000;
  const TIMEOUT_MS = 10000;

  const form = document.querySelector("form[data-preview]");
  const panel = document.getElementById("live-result");
  const saved = document.getElementById("draft-saved");
  const storageKey = `draft:${form.dataset.owner}:${location.pathname}`;
  let timer;
  let sending = Promise.resolve();

  function texts() {
    return new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
  }

  function typed() {
    const data = texts();
    data.delete("csrfmiddlewaretoken");
    return data.toString();
  }

  function restore(query) {
    const data = new URLSearchParams(query);
    for (const name of new Set(data.keys())) {
      const values = data.getAll(name);
      const controls = () => [...form.elements].filter((control) => control.name === name);
      const body = controls()[0]?.closest(".grid tbody");
      if (body) gridRow(body, values.length - 1);
      controls().forEach((control, index) => (control.value = values[index] ?? ""));
    }
  }

  function warn(trouble) {
    for (const notice of document.querySelectorAll("[data-trouble]")) {
      notice.hidden = notice.dataset.trouble !== trouble;
    }
    if (trouble) saved.textContent = "";
  }

  function showResult(html) {
    const opened = [...panel.querySelectorAll("details[open]")].map((value) => value.dataset.name);
    const drawn = panel.querySelector(".chart");
    panel.innerHTML = html;
    const coming = panel.querySelector(".chart");
    if (drawn && coming) {
      // An image shows its old picture until the new one has come.
      drawn.src = coming.src;
      coming.replaceWith(drawn);
    }
    for (const value of panel.querySelectorAll("details")) value.open = opened.includes(value.dataset.name);
  }

  function show(answer) {
    if (answer.panel) showResult(answer.panel);
    for (const field of answer.asked ? form.querySelectorAll("[data-asked]") : []) {
      field.hidden = !answer.asked.includes(field.dataset.asked);
    }
    for (const badge of form.querySelectorAll("[data-badge]")) {
      badge.innerHTML = answer.badges?.[badge.dataset.badge] ?? "";
    }
    for (const cell of form.querySelectorAll("[data-mark]")) {
      cell.dataset.mark = answer.marks?.[cell.dataset.computed ?? cell.firstElementChild.name] ?? "";
    }
    for (const note of form.querySelectorAll("[data-error]")) {
      const control = note.closest(".field, .cell").querySelector("input, select, textarea");
      const error = answer.errors[cellKey(note, note.dataset.error)];
      // A figure is not wrong while it is half typed.
      note.textContent = control.classList.contains("typing") ? "" : error || "";
      control.setAttribute("aria-invalid", Boolean(error));
    }
    showDoubts(form, answer.doubts ?? {});
    for (const cell of form.querySelectorAll("[data-computed]")) {
      const key = cell.dataset.computed.replace("#", cell.parentElement.sectionRowIndex);
      cell.textContent = answer.computed[key] || "";
    }
    saved.textContent = answer.saved;
  }

  async function post() {
    const query = typed();
    refreshCsrfToken(form);
    const abort = new AbortController();
    const timeout = setTimeout(() => abort.abort(), TIMEOUT_MS);
    try {
      const options = { method: "POST", body: texts(), redirect: "manual", signal: abort.signal };
      const response = await fetch(form.dataset.preview, options);
      if (response.type === "opaqueredirect" || response.status === 403) return "signed-out";
      const answer = await response.json();
      if (typed() === query) {
        localStorage.removeItem(storageKey);
        show(answer);
      }
      return "";
    } catch {
      return "offline";
    } finally {
      clearTimeout(timeout);
    }
  }

  // One request at a time, so that an older draft never lands on a newer one.
  function send() {
    clearTimeout(timer);
    sending = sending.then(post).then((trouble) => {
      warn(trouble);
      if (trouble) sendAfter(RETRY_MS);
      return trouble;
    });
    return sending;
  }

  function sendAfter(delayMs) {
    clearTimeout(timer);
    timer = setTimeout(send, delayMs);
  }

  form.addEventListener("input", (event) => {
    event.target.classList.toggle("typing", event.isTrusted && event.target.matches("input"));
    localStorage.setItem(storageKey, typed());
    saved.textContent = "";
    sendAfter(PAUSE_MS);
  });

  form.addEventListener("focusout", (event) => {
    if (!event.target.classList.contains("typing")) return;
    event.target.classList.remove("typing");
    sendAfter(0);
  });

  // Leave the page only when the server is known to answer, and holds the draft.
  let leaving = false;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (leaving) return;
    leaving = true;
    if (await send()) {
      leaving = false;
      return;
    }
    clearTimeout(timer);
    form.action = event.submitter?.getAttribute("formaction") || form.action;
    form.submit();
  });

  const unsent = localStorage.getItem(storageKey);
  if (unsent) {
    restore(unsent);
    send();
  }
})();
