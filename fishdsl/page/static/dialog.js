// Ask something in a dialog. The browser keeps the focus in it, and closes it on Escape.

import { element, newId } from "./dom.js";

// Resolves to whether it was accepted. If `accept` throws, the dialog stays and says why.
export function ask(title, content, verb, accept = () => {}) {
  const [titleId, error] = [newId(), element("p", { class: "error", role: "alert" })];
  const submit = element("button", { class: "primary" }, verb);
  const cancel = element("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  const form = element("form", { onsubmit }, element("h2", { id: titleId }, title), content);
  form.append(error, element("footer", {}, cancel, submit));
  const dialog = element("dialog", { "aria-labelledby": titleId }, form);
  let isAccepting = false;

  async function onsubmit(event) {
    event.preventDefault();
    if (isAccepting) return;
    isAccepting = true;
    try {
      await accept();
      dialog.close("accepted");
    } catch (failure) {
      error.textContent = failure.message;
    }
    isAccepting = false;
  }

  document.body.append(dialog);
  dialog.showModal();
  (form.querySelector("input") ?? submit).focus();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "accepted");
    }),
  );
}

export const confirmed = (title, text, verb) => ask(title, element("p", {}, text), verb);

export const labelled = (text, input) => element("label", { class: "named" }, text, input);
