// The inputs of each kind of field. Each has its elements, and shows a control's value in them.

import { asText, listIn, textBox } from "./box.js";
import { element } from "./dom.js";
import { numberIn, slider } from "./slider.js";

const fill = (select, names) => {
  if (String([...select.options].map((option) => option.value)) === String(names)) return;
  select.replaceChildren(...names.map((name) => element("option", { value: name }, name)));
};

function text(id, first, actions) {
  let control = first;
  const box = textBox({ id }, actions, set);
  const range = slider(first.label, (moved) => set((box.input.value = moved)));
  const names = element("select", {
    class: "names",
    "aria-label": `Named values for ${first.label}`,
    onchange: () => set((box.input.value = names.value)),
  });
  const unit = element("span", { class: "unit" });

  function set(typed) {
    const items = control.takes_list ? listIn(typed) : [typed];
    const isList = items.length > 1 || (Array.isArray(control.saved) && !control.is_number);
    // A key that the file leaves to its default stays unwritten while it has that value.
    const hasDefault = control.saved === null && typeof control.default === "number";
    const isDefault = hasDefault && (typed === "" || numberIn(typed) === control.default);
    const value = isDefault ? null : isList ? items : (items[0] ?? "");
    actions.change({ path: control.path, value });
  }

  function show(latest) {
    control = latest;
    const shown = asText(control.value ?? control.default);
    const isBeingCleared = control.value === null && document.activeElement === box.input;
    if (!(isBeingCleared && !box.input.value)) box.show(shown);
    box.input.placeholder = asText(control.default);
    range.show(shown, control.bounds);
    fill(names, control.names);
    names.value = shown;
    names.hidden = !control.names.length;
    unit.textContent = control.names.includes(shown) ? "" : control.unit;
  }

  return { parts: [range.input, element("span", { class: "box" }, box.input, unit, names)], show };
}

function choice(id, { path }, actions) {
  const select = element("select", {
    id,
    onchange: () => actions.change({ path, value: select.value }),
  });

  function show({ choices, value }) {
    fill(select, [...new Set([...choices, asText(value)])]);
    select.value = asText(value);
  }

  return { parts: [select], show };
}

function ages(id, first, actions) {
  const boxes = first.ages.map((age, index) =>
    textBox({ id: index ? null : id, "aria-label": `${first.label} at age ${age}` }, actions, (value) =>
      actions.change({ path: [...first.path, index], value }),
    ),
  );
  const cells = boxes.map((box, index) => element("label", {}, `age ${first.ages[index]}`, box.input));
  const show = ({ value }) => boxes.forEach((box, index) => box.show(value[index]));
  return { parts: [element("div", { class: "ages" }, cells)], show };
}

function told(id) {
  const output = element("span", { id, class: "muted" });
  return { parts: [output], show: (control) => (output.textContent = control.text) };
}

export const INPUTS = { text, choice, ages, told };
