// Small behaviours that any page may ask for with a data attribute.
"use strict";

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();
  const menu = document.querySelector(".menu[open]");
  if (menu && !menu.contains(event.target)) menu.open = false;
});

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-send]")) event.target.form.requestSubmit();
});

// A page that was left open across a new sign-in must send the new token. Otherwise it keeps its
// own, by which the server knows a form that is sent twice.
const csrfCookie = () => document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
const cookieAtLoad = csrfCookie();

function refreshCsrfToken(form) {
  const token = csrfCookie();
  const field = form.elements.csrfmiddlewaretoken;
  if (token && field && token !== cookieAtLoad) field.value = token;
}

document.addEventListener("submit", (event) => refreshCsrfToken(event.target), true);

// A form whose answer takes seconds says so on its button.
document.addEventListener("submit", ({ submitter }) => {
  if (submitter?.dataset.busy) submitter.textContent = submitter.dataset.busy;
});

document.addEventListener("DOMContentLoaded", () => {
  const zones = document.querySelector("[data-guess-zone] select[name=time_zone]");
  const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (zones && [...zones.options].some((option) => option.value === here)) zones.value = here;

  const form = document.querySelector("form[data-focus]");
  if (!form) return;
  const fields = [...form.querySelectorAll("input:not([type=hidden]), select, textarea")];
  const wrong = fields.find((field) => field.getAttribute("aria-invalid") === "true");
  // The first blank, unless a choice that has not been made comes before it.
  const blank = fields.find((field) => (!field.value && field.type !== "file") || (field.type === "radio" && !form.elements[field.name].value));
  const first = form.querySelector("[data-first]");
  // An error about a whole table belongs to no field, and may be screens away.
  const notice = form.querySelector(".notice.error");
  if (notice && !wrong) notice.scrollIntoView({ block: "center" });
  else (wrong || first || blank)?.focus({ preventScroll: !wrong });
  // Typing replaces a suggested figure.
  if (first === document.activeElement) first.select();
});
