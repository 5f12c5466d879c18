// Make and find elements. Text is only ever set as text.

export const byId = (id) => document.getElementById(id);

// element("button", {class: "plain", onclick: act}, "Save"). Null and false are left out.
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (isGiven(value)) made.setAttribute(name, value === true ? "" : value);
  }
  made.append(...children.flat().filter(isGiven));
  return made;
}

const isGiven = (value) => value !== null && value !== undefined && value !== false;

let lastId = 0;
export const newId = () => `e${++lastId}`;

// Show one of the sections of <main>: "start", "scenario" or "data".
export function showView(id) {
  for (const view of document.querySelectorAll("main > section")) view.hidden = view.id !== id;
  document.body.dataset.view = id;
}

// A line under the header, until the next one. Empty text clears it.
export function tell(text, { error = false } = {}) {
  byId("notice").textContent = text;
  byId("notice").classList.toggle("error", error);
}
