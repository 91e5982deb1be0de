// The calendar beside a date. The date itself is text, because a browser would write a native date
// field in its own language and not in the page's.
"use strict";

(function () {
  let picker;

  function pick(box) {
    picker?.remove();
    picker = Object.assign(document.createElement("input"), { type: "date", tabIndex: -1, className: "picker" });
    picker.setAttribute("aria-hidden", "true");
    const pattern = box.dataset.pattern;
    const [day, time = box.dataset.now] = box.value.trim().split(/[\sT]+/);
    const parts = day.split(/\D/).map((part) => part.padStart(2, "0"));
    picker.value = (parts[0].length === 4 ? parts : parts.reverse()).join("-");
    picker.addEventListener("change", () => {
      if (!picker.value) return;
      const [Y, m, d] = picker.value.split("-");
      const parts = { Y, m, d, "H:%M": time };
      box.value = pattern.replace(/%(H:%M|[Ymd])/g, (_, part) => parts[part]);
      for (const kind of ["input", "change"]) box.dispatchEvent(new Event(kind, { bubbles: true }));
      box.focus();
    });
    // Outside the form, whose scripts would take it for one of its fields.
    document.body.append(picker);
    const place = box.getBoundingClientRect();
    Object.assign(picker.style, { left: `${place.left}px`, top: `${place.bottom}px` });
    picker.getBoundingClientRect();
    picker.showPicker();
  }

  document.addEventListener("click", (event) => {
    if (event.target.matches("[data-calendar]")) pick(event.target.previousElementSibling);
  });
})();
