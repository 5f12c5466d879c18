// Ask what to add to a group: a policy, an objective or an optional key.

import { ask, labelled } from "./dialog.js";
import { element } from "./dom.js";

// Resolves to the changes that add it; there are none if the user thinks better of it.
export async function askWhatToAdd(group) {
  let chosen;
  const name = element("input", { type: "text", autocomplete: "off" });
  const naming = labelled("Name", name);
  let suggested = "";

  function choose(addition) {
    chosen = addition;
    naming.hidden = addition.name === null;
    if (name.value === suggested) name.value = suggested = freeName(addition.name, group.taken);
  }

  const options = group.additions.map((addition, index) =>
    element(
      "label",
      { class: "option" },
      element("input", {
        type: "radio",
        name: "addition",
        checked: index === 0,
        onchange: () => choose(addition),
      }),
      element("b", {}, addition.label),
      element("span", { class: "muted" }, addition.help.replaceAll("`", "")),
    ),
  );
  choose(group.additions[0]);

  function check() {
    if (chosen.name === null) return;
    if (!name.value.trim()) throw new Error("Give it a name.");
    if (group.taken.includes(name.value.trim())) throw new Error("That name is taken.");
  }

  const title = group.add_label ?? `Add to ${group.label}`;
  const list = element("div", { class: "options", role: "radiogroup", "aria-label": title }, options);
  if (!(await ask(title, [list, naming], "Add", check))) return [];
  const keys = chosen.name === null ? Object.entries(chosen.value) : [[name.value.trim(), chosen.value]];
  return keys.map(([key, value]) => ({ path: [...group.path, key], value }));
}

function freeName(wanted, taken) {
  if (!wanted) return "";
  let name = wanted;
  for (let number = 2; taken.includes(name); number += 1) name = `${wanted}_${number}`;
  return name;
}
