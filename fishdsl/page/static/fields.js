// Labelled fields for the start and data views.

import { element, newId } from "./dom.js";

export function field(label, control, hint = "") {
  control.id ||= newId();
  const note = hint ? element("small", { id: `${control.id}-hint`, class: "muted" }, hint) : null;
  if (note) control.setAttribute("aria-describedby", note.id);
  const caption = element("label", { for: control.id }, label);
  return element("div", { class: "asked" }, caption, control, note);
}

export const textBox = (value = "", attributes = {}) =>
  element("input", { type: "text", value, autocomplete: "off", ...attributes });

// Options are [value, text]. `choose` gets null for the empty value.
export function menu(id, options, current, choose) {
  const items = options.map(([value, text]) =>
    element("option", { value, selected: String(value) === String(current ?? "") }, text),
  );
  return element("select", { id, onchange: (event) => choose(event.target.value || null) }, items);
}

// A form that runs `act` once at a time, and shows its failure above the button.
export function form(fields, buttonText, act) {
  const failure = element("p", { class: "error", role: "alert" });
  const button = element("button", { class: "primary" }, buttonText);
  const made = element("form", { class: "asking" }, fields, failure, button);
  made.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (made.ariaBusy) return;
    made.ariaBusy = "true";
    failure.textContent = "";
    await act().catch((error) => (failure.textContent = error.message));
    made.ariaBusy = null;
  });
  return made;
}

// A view's title takes the focus, so that the keyboard goes on from there.
export const title = (text) => element("h1", { tabindex: "-1" }, text);

export function fill(section, ...children) {
  section.replaceChildren(...children.flat().filter(Boolean));
}
