// Marks improbable numbers at their fields. The server says which they are.
"use strict";

// The key under which the server names a field, or a cell of a grid.
function cellKey(note, name) {
  const row = note.closest(".grid tr");
  return row ? `${name}.${row.sectionRowIndex}` : name;
}

function showDoubts(form, doubts) {
  for (const note of form.querySelectorAll("[data-doubt]")) {
    // A figure is not doubtful while it is half typed.
    const isTyping = note.closest(".field, .cell").querySelector(".typing");
    const text = (!isTyping && doubts[cellKey(note, note.dataset.doubt)]) || "";
    // A screen reader would repeat a text that is set again.
    if (note.textContent !== text) note.textContent = text;
  }
}

// A measurement's form gets its doubts with its draft. Other forms ask for them here.
(function () {
  const PAUSE_MS = 700;
  const form = document.querySelector("form[data-doubts]");
  if (!form) return;
  let timer;
  let asked = 0;

  async function ask() {
    const turn = ++asked;
    const address = new URL(form.action);
    address.searchParams.set("doubts", "");
    refreshCsrfToken(form);
    const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
    try {
      const answer = await (await fetch(address, { method: "POST", body })).json();
      if (turn === asked) showDoubts(form, answer.doubts);
    } catch {
      // Nothing is lost: the doubts are shown again once the form is saved.
    }
  }

  // It does not ask as a field is left: the text would move the button from under the pointer.
  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(ask, PAUSE_MS);
  });
  ask();
})();
