// Keep the controls and the sheet in step with the server.

import { call } from "./api.js";
import { drawControls } from "./controls.js";
import { confirmed } from "./dialog.js";
import { byId, showView, tell } from "./dom.js";
import { drawSheet, followPolicy, markOld, sheetShown } from "./sheet.js";

export let state = { file: null };
let language = null; // until one is chosen, the file's
let turn = 0; // an answer to an earlier turn may be out of date, and is dropped
let unsent = [];
let sending = null;
const typing = new Set(); // the boxes that hold text which is still to be sent

// What the controls may do.
const actions = {
  // Each change is {path, value}, where null removes the key. Resolves once it is drawn.
  async change(...changes) {
    for (const each of changes) {
      if (String(unsent.at(-1)?.path) === String(each.path)) unsent.pop();
      unsent.push(each);
    }
    turn += 1;
    followPolicy(changes[0].path);
    tell("");
    showAsUnsettled();
    await (sending ??= send());
  },
  setTyping(box, isTyping) {
    typing[isTyping ? "add" : "delete"](box);
    if (isTyping) showAsUnsettled();
  },
};

async function send() {
  while (unsent.length) {
    const changes = unsent.splice(0);
    await call("change", { file: state.file, changes }).catch((error) =>
      tell(error.message, { error: true }),
    );
  }
  sending = null;
  await refresh();
}

// Resolves when the controls are drawn. The results follow by themselves.
export async function refresh() {
  const mine = ++turn;
  if (await update("state", mine)) follow(mine);
  return state;
}

async function follow(mine) {
  while (state.is_busy && (await update("wait", mine)));
}

async function update(name, mine) {
  const answer = await call(name, { language, sheet_shown: sheetShown() });
  if (mine !== turn || sending) return false;
  state = answer;
  draw();
  return true;
}

function draw() {
  document.body.classList.toggle("has-file", Boolean(state.file));
  if (!state.file) return;
  const name = state.file.split(/[/\\]/).at(-1);
  document.title = `${state.is_edited ? "• " : ""}${name} – fishdsl`;
  byId("file").textContent = name;
  byId("file").title = state.file;
  byId("language").value = state.language;
  byId("discard").disabled = !state.is_edited;
  drawControls(state, actions);
  drawSheet(state);
  const isSound = state.sheet?.version === state.version;
  for (const id of ["report", "workbook"]) byId(id).disabled = !isSound;
  for (const id of ["save", "variant"]) byId(id).disabled = !(isSound && state.is_edited);
  if (typing.size) showAsUnsettled();
}

function showAsUnsettled() {
  markOld();
  for (const id of ["report", "workbook", "save", "variant"]) byId(id).disabled = true;
}

export function setLanguage(code) {
  language = code;
  return refresh();
}

export async function mayDiscard() {
  const told = `The changes to ${state.file} have not been saved.`;
  return !state.is_edited || confirmed("Discard the changes?", told, "Discard");
}

export async function openScenario(name) {
  if (!(await mayDiscard())) return;
  await call("open", { name });
  tell("");
  await Promise.all([refresh(), checkDisk()]);
  showView("scenario");
}

export async function discard() {
  if (!(await mayDiscard())) return;
  await call("discard", { file: state.file });
  await refresh();
}

export async function reload() {
  await call("reload", { file: state.file });
  byId("on-disk").hidden = true;
  tell("");
  await refresh();
}

export async function checkDisk() {
  const files = await call("changed_on_disk");
  byId("on-disk").hidden = !files.length;
  byId("on-disk-files").textContent = files.join(", ");
}
