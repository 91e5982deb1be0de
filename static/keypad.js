// Entering figures from the keypad alone: Enter moves on, a grid grows, a block can be pasted.
"use strict";

const CONTROLS = "input:not([type=hidden]), select, textarea";
const YES_OR_NO = { 1: "True", "+": "True", 0: "False", "-": "False" };

function controlsOf(element) {
  return [...element.querySelectorAll(CONTROLS)];
}

function addGridRow(body) {
  const row = body.lastElementChild.cloneNode(true);
  const number = body.rows.length;
  row.querySelector("th").textContent = number + 1;
  for (const control of controlsOf(row)) {
    control.value = "";
    control.removeAttribute("aria-invalid");
    control.setAttribute("aria-label", control.getAttribute("aria-label").replace(/\d+$/, number + 1));
  }
  for (const note of row.querySelectorAll("[data-error], [data-doubt], [data-computed]")) note.textContent = "";
  body.append(row);
}

// A list takes an option's value or its words, which may be followed by a unit.
function fillCell(cell, text) {
  const spellings = (option) => [option.value, option.text, option.text.split(",")[0]];
  const fits = (option) => spellings(option).some((one) => one.toLowerCase() === text.toLowerCase());
  const option = cell.options && [...cell.options].find(fits);
  // What fits no option is kept as a new one, so that the server can say what is wrong with it.
  if (cell.options && !option) cell.add(new Option(text));
  cell.value = option ? option.value : text;
}

// A heading has words only: where a number belongs, or the column's own name. Texts may be data.
function isHeading(texts, cells) {
  const names = (cell, text) => cell.getAttribute("aria-label").split(/[,，]/)[0].toLowerCase() === text.toLowerCase();
  const heads = (cell, column) => texts[column] && (cell.matches(".figure") || names(cell, texts[column]));
  return texts.every((text) => /^(\p{L}|$)/u.test(text)) && cells.some(heads);
}

function gridRow(body, index) {
  while (body.rows.length <= index) addGridRow(body);
  return controlsOf(body.rows[index]);
}

function moveTo(control) {
  control.focus();
  if (control.select) control.select();
}

(function () {
  // Whether the last row was walked from its first cell. Otherwise Enter goes down the column,
  // so that with the suggested loads only the heights need typing.
  let walkingAcross = false;

  function leave(form, from) {
    const controls = controlsOf(form).filter((control) => !control.closest(".grid, [hidden]"));
    const later = controls.filter(
      (control) => from.compareDocumentPosition(control) & Node.DOCUMENT_POSITION_FOLLOWING,
    );
    // What is filled in already, such as the date and the instruments, need not be stepped through.
    const next = later.find((control) => (!control.value && control.type !== "file") || !control.closest("[data-prefilled]"));
    moveTo(next || form.querySelector(".primary"));
  }

  function moveInGrid(event, row) {
    const body = row.parentElement;
    const cells = controlsOf(row);
    const column = cells.indexOf(event.target);
    const index = row.sectionRowIndex;
    if (event.key === "ArrowUp") {
      if (index) moveTo(gridRow(body, index - 1)[column]);
    } else if (event.key === "ArrowDown") {
      moveTo(gridRow(body, index + 1)[column]);
    } else if (cells.every((cell) => !cell.value)) {
      leave(event.target.form, body);
    } else if (column < cells.length - 1) {
      walkingAcross = true;
      moveTo(cells[column + 1]);
    } else {
      const next = gridRow(body, index + 1);
      moveTo(walkingAcross ? next[0] : next.find((cell) => !cell.value) || next[column]);
      walkingAcross = false;
    }
  }

  document.addEventListener("keydown", (event) => {
    const control = event.target;
    if (!control.matches("[data-keypad] input, [data-keypad] select")) return;
    const isPlainKey = !(event.ctrlKey || event.altKey || event.metaKey);
    if (isPlainKey && event.key in YES_OR_NO && control.querySelector("option[value=True]")) {
      event.preventDefault();
      control.value = YES_OR_NO[event.key];
      control.dispatchEvent(new Event("input", { bubbles: true }));
    }
    const row = control.closest(".grid tr");
    const isArrow = control.matches("input") && ["ArrowUp", "ArrowDown"].includes(event.key);
    if (event.key !== "Enter" && !(row && isArrow)) return;
    event.preventDefault();
    if (row) moveInGrid(event, row);
    else leave(control.form, control);
  });

  document.addEventListener("input", (event) => {
    const row = event.target.closest(".grid tr");
    if (row && !row.nextElementSibling) addGridRow(row.parentElement);
  });

  document.addEventListener("paste", (event) => {
    const row = event.target.closest(".grid tr");
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    // A spreadsheet separates cells by tabs. A semicolon may belong to a text.
    const separator = text.includes("\t") || !event.target.matches(".figure") ? "\t" : ";";
    if (!row || !(/[\n\r]/.test(text) || text.includes(separator))) return;
    event.preventDefault();
    const lines = text.split(/\r\n|\r|\n/).map((line) => line.split(separator).map((cell) => cell.trim()));

    const body = row.parentElement;
    const width = controlsOf(row).length;
    const isWholeRows = lines.some((line) => line.length >= width);
    const firstColumn = isWholeRows ? 0 : controlsOf(row).indexOf(event.target);
    // A heading may come along. Anything else lands in a cell, where the server says what is wrong.
    if (lines.length > 1 && isHeading(lines[0], controlsOf(row).slice(firstColumn))) lines.shift();
    lines.forEach((line, offset) => {
      const cells = gridRow(body, row.sectionRowIndex + offset).slice(firstColumn);
      cells.slice(0, line.length).forEach((cell, column) => fillCell(cell, line[column]));
    });
    const after = row.sectionRowIndex + lines.length;
    // Suggested rows that the block has replaced would otherwise be left half empty below it.
    for (const rest of isWholeRows ? [...body.rows].slice(after) : []) {
      const cells = controlsOf(rest);
      if (cells.some((cell) => cell.matches(".figure") && !cell.value)) cells.forEach((cell) => (cell.value = ""));
    }
    moveTo(gridRow(body, after)[0]);
    event.target.dispatchEvent(new Event("input", { bubbles: true }));
  });
})();
