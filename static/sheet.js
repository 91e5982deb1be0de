// A sheet of checks by specimens: Enter goes down a specimen's column, then on to the next one.
"use strict";

(function () {
  const sheet = document.querySelector("[data-sheet]");
  const rows = [...sheet.tBodies[0].rows].map(controlsOf).filter((cells) => cells.length);
  const columns = rows[0].map((first, column) => rows.map((cells) => cells[column]));
  const inOrder = columns.flat();

  function placeOf(control) {
    const row = rows.findIndex((cells) => cells.includes(control));
    return [row, rows[row].indexOf(control)];
  }

  function put(control, text) {
    if (control.matches("select")) {
      const named = [...control.options].find((option) => option.text.toLowerCase() === text.toLowerCase());
      // Anything that fits no option is left blank, and a blank never passes.
      control.value = (control.matches("[data-yes-or-no]") && YES_OR_NO[text]) || named?.value || "";
    } else {
      control.value = text;
    }
  }

  function announce(control) {
    control.dispatchEvent(new Event("input", { bubbles: true }));
  }

  // An answer that was given stays, so a "no" is never lost.
  function sayYesForAll(cells) {
    for (const cell of cells) cell.value ||= YES_OR_NO[1];
    announce(cells[0]);
  }

  // Enter passes over the questions that "yes for all" has answered.
  function following(control) {
    const isOpen = (cell) => !(cell.matches("[data-yes-or-no]") && cell.value);
    return inOrder.slice(inOrder.indexOf(control) + 1).find(isOpen) || control.form.querySelector(".primary");
  }

  // Sideways arrows move the caret instead, unless it has nowhere to go.
  function isAtEdge(control, key) {
    if (control.matches("select")) return true;
    return key === "ArrowLeft" ? control.selectionStart === 0 : control.selectionEnd === control.value.length;
  }

  let movedByStar = null;
  sheet.addEventListener("keydown", (event) => {
    const control = event.target;
    if (!control.matches(CONTROLS) || event.ctrlKey || event.altKey || event.metaKey) return;
    const hasJustMoved = control === movedByStar;
    movedByStar = null;
    const [row, column] = placeOf(control);
    const targets = {
      Enter: following(control),
      ArrowDown: rows[row + 1]?.[column],
      ArrowUp: rows[row - 1]?.[column],
    };
    if (isAtEdge(control, "ArrowLeft")) targets.ArrowLeft = rows[row][column - 1];
    if (isAtEdge(control, "ArrowRight")) targets.ArrowRight = rows[row][column + 1];
    if (control.matches("[data-yes-or-no]") && event.key === "*") {
      sayYesForAll(rows[row]);
      movedByStar = targets.Enter;
      moveTo(movedByStar);
    } else if (event.key === "Enter" && hasJustMoved) {
      // Every other answer ends with Enter. A second move would put each later reading in the wrong row.
    } else if (event.key in targets) {
      moveTo(targets[event.key] || control);
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  });

  sheet.addEventListener("click", ({ target }) => {
    if (target.matches("[data-all-yes]")) sayYesForAll(controlsOf(target.closest("tr")));
  });

  document.addEventListener("paste", (event) => {
    const control = document.activeElement;
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    if (!sheet.contains(control) || !/[\t\n\r]/.test(text)) return;
    event.preventDefault();
    const [top, left] = placeOf(control);
    text.split(/\r\n|\r|\n/).forEach((line, down) => {
      line.split("\t").forEach((cell, across) => {
        const target = rows[top + down]?.[left + across];
        if (target) put(target, cell.trim());
      });
    });
    announce(control);
  });

  const wrong = sheet.querySelector("[aria-invalid=true]");
  const isBlank = (cell) => !cell.value;
  const untouched = columns.find((cells) => cells.some(isBlank) && cells.every((cell) => isBlank(cell) || cell.matches("[data-yes-or-no]")));
  const awaited = inOrder.find((cell) => cell.parentElement.dataset.mark === "awaited");
  document.addEventListener("DOMContentLoaded", () => (wrong || untouched?.find(isBlank) || awaited)?.focus());
})();
