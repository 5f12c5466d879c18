// Save, save as a variant, and download.

import { call, request } from "./api.js";
import { ask, labelled } from "./dialog.js";
import { element, tell } from "./dom.js";
import { checkDisk, refresh, state } from "./scenario.js";

const stem = () => state.file.split(/[/\\]/).at(-1).replace(/\.[^.]*$/, "");

function lineRows(lines) {
  return lines.map(([sign, number, text]) =>
    element(
      "div",
      { class: sign === "+" ? "added" : "removed" },
      element("span", { class: "muted" }, String(number)),
      element("span", {}, sign),
      element("span", {}, text),
    ),
  );
}

const difference = (lines) => element("div", { class: "difference", tabindex: 0 }, lineRows(lines));

// A refusal because of a change on disk also brings up the offer to reload.
async function callToSave(name, fields) {
  try {
    return await call(name, fields);
  } finally {
    await checkDisk();
  }
}

export async function save() {
  const { version } = state;
  const { file, lines } = await callToSave("save", { version });
  const content = [element("p", {}, `Only these lines of ${file} change.`), difference(lines)];
  const write = () => callToSave("save", { version, write: true });
  if (!(await ask("Save the changes", content, "Save", write))) return;
  await refresh();
  tell(`Saved ${file}.`);
}

export async function saveVariant() {
  const { version } = state;
  const name = element("input", { type: "text", value: `${stem()}_variant.yaml` });
  const { lines } = await callToSave("save_variant", { version, name: name.value });
  const told = element("p", {}, `A new file holds only the changes. ${state.file} stays as it is.`);
  const content = [told, difference(lines), labelled("File name", name)];
  const write = () => callToSave("save_variant", { version, name: name.value, write: true });
  if (!(await ask("Save as variant", content, "Save", write))) return;
  await refresh();
  tell(`Saved ${state.file}, which is now the open file.`);
}

export async function download(what, ending) {
  tell(`Making the ${what}…`);
  const name = `${stem()}${state.is_edited ? "_unsaved" : ""}.${ending}`;
  const response = await request(what, { version: state.version, language: state.language });
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  tell("");
}
