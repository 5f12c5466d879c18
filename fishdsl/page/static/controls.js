// Draw the server's groups and fields. Elements are kept, so that a drag or the focus survives.

import { askWhatToAdd } from "./adding.js";
import { asText } from "./box.js";
import { byId, element, newId } from "./dom.js";
import { INPUTS } from "./inputs.js";

let drawn = new Map(); // by path
let drawnFile = null;

const keyOf = (path) => JSON.stringify(path);

export function drawControls(state, actions) {
  const before = state.file === drawnFile ? drawn : new Map();
  [drawn, drawnFile] = [new Map(), state.file];

  function draw(control) {
    const shape = `${control.kind} ${control.ages}`;
    let view = before.get(keyOf(control.path));
    if (view?.shape !== shape) {
      view = { shape, ...(control.kind === "group" ? group : field)(control, actions) };
      view.root.dataset.path = control.path.join(".");
    }
    drawn.set(keyOf(control.path), view);
    view.show(control);
    view.root.dataset.help = helpFor(control);
    view.root.classList.toggle("changed", control.is_changed);
    view.source.textContent = control.source;
    if (control.children) arrange(view.body, control.children.map(draw));
    return view.root;
  }

  arrange(byId("groups"), state.controls.map(draw));
  // Messages stay while a run is under way, so that the controls do not jump about.
  if (!state.is_running) drawMessages(state);
}

function helpFor({ help, kind, is_number: isNumber, names, takes_list: takesList }) {
  const ways = [help.replaceAll("`", "")];
  if (isNumber && names.length) ways.push("Type a number or a name, or pick one.");
  if (kind === "text" && takesList) ways.push("Several values go like this: 0.8, 0.9");
  return ways.join(" ").trim();
}

function arrange(parent, children) {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, index) => {
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
  });
}

function commonParts({ label, path }, actions) {
  async function onclick() {
    await actions.change({ path, value: null });
    nearest(path)?.root.querySelector(":scope > .add, input[type=text], summary")?.focus();
  }
  const title = `Remove ${label}`;
  return {
    remove: element("button", { class: "plain remove", "aria-label": title, title, onclick }, "×"),
    source: element("p", { class: "source" }),
    messages: element("div", { class: "messages", id: newId() }),
  };
}

function field(first, actions) {
  let saved;
  const id = newId();
  const { remove, source, messages } = commonParts(first, actions);
  const inputs = INPUTS[first.kind](id, first, actions);
  const label = element("label", { for: id });
  const undo = element("button", { class: "plain undo", onclick: putBack });
  const values = element("div", { class: "inputs" }, inputs.parts);
  const root = element("div", { class: `field ${first.kind}` }, label, values, remove);
  root.append(undo, source, messages);
  for (const input of values.querySelectorAll("input, select")) {
    input.setAttribute("aria-describedby", `${messages.id} help`);
  }

  function putBack() {
    byId(id).focus();
    return actions.change({ path: first.path, value: saved });
  }

  function show(control) {
    saved = control.saved ?? null;
    const showsUnit = control.kind === "ages" && control.unit;
    label.textContent = showsUnit ? `${control.label} (${control.unit})` : control.label;
    remove.hidden = !control.is_removable;
    undo.hidden = !control.is_changed || saved === null || saved.constructor === Object;
    undo.textContent = control.kind === "ages" ? "Put back" : `Put back ${asText(saved)}`;
    root.classList.toggle("blank", control.value === "");
    inputs.show(control);
  }

  return { root, source, messages, show };
}

function group(first, actions) {
  let control = first;
  const { remove, source, messages } = commonParts(first, actions);
  const [title, body] = [element("span", { class: "kind" }), element("div", { class: "body" })];
  const summary = element("summary", {}, element("span", { class: "name" }, first.label), title);
  const add = element("button", { class: first.add_label ? "add" : "plain add", onclick: addOne });
  const root = element("details", { class: `depth-${first.path.length}`, open: first.is_open });
  root.append(summary, remove, source, messages, ...(first.add_label ? [add, body] : [body, add]));
  add.textContent = first.add_label ? `${first.add_label}…` : "Add…";
  add.setAttribute("aria-label", first.add_label ?? `Add to ${first.label}`);

  async function addOne() {
    const changes = await askWhatToAdd(control);
    if (!changes.length) return;
    await actions.change(...changes);
    goTo(changes[0].path);
  }

  function show(latest) {
    control = latest;
    title.textContent = control.title;
    remove.hidden = !control.is_removable;
    add.hidden = !control.additions.length;
  }

  return { root, body, source, messages, show };
}

// The control of a path, or else that of the nearest key that holds it.
function nearest(path) {
  for (let length = path?.length ?? 0; length > 0; length -= 1) {
    const view = drawn.get(keyOf(path.slice(0, length)));
    if (view) return view;
  }
  return null;
}

function reveal(root) {
  for (let holder = root; holder; holder = holder.parentElement) {
    if (holder.localName === "details") holder.open = true;
  }
}

export const hasControl = (path) => nearest(path) !== null;

// Put the focus on a control: on its first blank, if it has one.
export function goTo(path) {
  const root = nearest(path)?.root;
  if (!root) return;
  const wanted = [".blank input[type=text]", "input[type=text]", "select", "summary"];
  const target = wanted.map((selector) => root.querySelector(selector)).find(Boolean) ?? root;
  reveal(target);
  root.scrollIntoView({ block: "center" });
  target.focus();
}

function drawMessages({ problems, warnings }) {
  for (const view of drawn.values()) view.messages.replaceChildren();
  for (const input of document.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
  for (const { path, text } of warnings) {
    nearest(path)?.messages.append(element("p", { class: "warning" }, text));
  }
  for (const { path, text } of problems) {
    const view = nearest(path);
    if (!view) continue;
    view.messages.append(element("p", { class: "problem" }, text));
    reveal(view.root);
    const boxes = view.body ? [] : view.root.querySelectorAll("input[type=text]");
    const box = boxes[boxes.length > 1 ? path.at(-1) : 0];
    if (box) box.ariaInvalid = "true";
  }
}

// Explain the control in use, in a place of its own where the words move nothing.
for (const type of ["focusin", "pointerover"]) {
  byId("groups").addEventListener(type, ({ target }) => {
    const help = target.closest('[data-help]:not([data-help=""])')?.dataset.help;
    byId("help").textContent = help ?? "";
  });
}
