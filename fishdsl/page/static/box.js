// A box for text. It is sent on Enter, on leaving the box, or after a pause in typing.

import { element } from "./dom.js";
import { numberIn } from "./slider.js";

const PAUSE_MS = 600;

export const asText = (value) => (Array.isArray(value) ? value.join(", ") : String(value ?? ""));

// A comma needs a space after it, so that 0,25 and 1,250 are refused and not read as two values.
export function listIn(text) {
  const items = text.split(/,\s+|,$|[;、]/).map((item) => item.trim());
  return items.filter(Boolean);
}

export function textBox(attributes, actions, onCommit) {
  let pause = null;
  const input = element("input", {
    type: "text",
    autocomplete: "off",
    spellcheck: "false",
    ...attributes,
    oninput: typed,
    onchange: commit,
    onblur: commit,
  });

  function typed() {
    actions.setTyping(input, true);
    clearTimeout(pause);
    pause = setTimeout(commit, PAUSE_MS);
  }

  function commit() {
    if (pause === null) return;
    clearTimeout(pause);
    pause = null;
    actions.setTyping(input, false);
    onCommit(input.value.trim());
  }

  // What is being typed is left alone, if it is still to be sent or means the same.
  function show(text) {
    const isSame =
      asText(listIn(input.value)) === text || numberIn(input.value) === numberIn(text);
    if (pause === null && !(isSame && document.activeElement === input)) input.value = text;
  }

  return { input, show };
}
