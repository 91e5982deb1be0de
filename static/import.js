// Filling a grid or a sheet from a file. The server reads it; this only carries the rows over.
"use strict";

(function () {
  let button;
  let dialog;

  function fillGrid(table, rows) {
    const body = table.tBodies[0];
    for (const control of controlsOf(body)) control.value = "";
    rows.forEach((row, index) => {
      for (const control of gridRow(body, index)) control.value = row[control.name.split(".")[1]] ?? "";
    });
    gridRow(body, rows.length);
  }

  function fillSheet(table, rows) {
    const keys = new Map([...table.querySelectorAll("[data-serial]")].map((head) => [head.dataset.serial, head.dataset.key]));
    button.form.querySelector("[data-elsewhere]").hidden = rows.every((row) => keys.has(row.serial));
    for (const { serial, ...readings } of rows.filter((row) => keys.has(row.serial))) {
      for (const [name, text] of Object.entries(readings)) button.form.elements[`${keys.get(serial)}.${name}`].value = text;
    }
  }

  function tableOf(element) {
    return element.closest("[data-importable]").querySelector("table");
  }

  function freeHeightField() {
    return button.form.elements[JSON.parse(button.dataset.target).counted_from];
  }

  function open() {
    const table = tableOf(button);
    const target = JSON.parse(button.dataset.target);
    if (target.table) target.loads = [...table.tBodies[0].rows].slice(0, 1000).map((row) => controlsOf(row)[0].value);
    target.free_height_mm ??= freeHeightField()?.value;
    target.press = button.form.querySelector("[data-press]")?.value ?? "";
    dialog?.remove();
    dialog = document.body.appendChild(document.createElement("dialog"));
    dialog.setAttribute("aria-label", button.textContent);
    dialog.showModal();
    refreshCsrfToken(button.form);
    const values = { target: JSON.stringify(target), csrfmiddlewaretoken: button.form.elements.csrfmiddlewaretoken.value };
    htmx.ajax("POST", button.dataset.import, { source: dialog, target: dialog, values });
  }

  function fill(confirmation) {
    const table = tableOf(button);
    (table.matches(".grid") ? fillGrid : fillSheet)(table, JSON.parse(confirmation.dataset.fill));
    // Heights off a curve hold only together with the free height that they were taken from.
    const freeHeight = freeHeightField();
    if (freeHeight && confirmation.dataset.freeHeight) freeHeight.value = confirmation.dataset.freeHeight;
    const source = button.form.elements.sources;
    if (source) {
      // A sheet may be filled from several files, but a grid's rows come from the last one.
      source.value = table.matches(".grid") ? confirmation.dataset.source : `${source.value} ${confirmation.dataset.source}`;
      button.nextElementSibling.textContent = confirmation.dataset.name;
    }
    dialog.close();
    controlsOf(table)[0].dispatchEvent(new Event("input", { bubbles: true }));
  }

  document.addEventListener("click", (event) => {
    if (event.target.matches("[data-import]")) {
      button = event.target;
      open();
    } else if (event.target.matches("[data-fill]")) {
      fill(event.target);
    } else if (event.target.matches("dialog [data-close]")) {
      dialog.close();
    }
  });

  // Enter in one of the preview's fields shows its effect, and confirms nothing.
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("#import input:not([type=file])")) return;
    event.preventDefault();
    event.target.blur();
  });

  for (const failure of ["htmx:responseError", "htmx:sendError"]) {
    document.addEventListener(failure, (event) => {
      if (!dialog?.contains(event.target)) return;
      dialog.querySelector("[data-fill]")?.remove();
      const notice = Object.assign(document.createElement("p"), { className: "notice error", textContent: button.dataset.failed });
      (dialog.querySelector("form") ?? dialog).prepend(notice);
    });
  }
})();
