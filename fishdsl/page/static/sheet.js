// Draw the advice sheet, and say whether it belongs to what the controls show.

import { goTo, hasControl } from "./controls.js";
import { byId, element } from "./dom.js";
import { drawFigures } from "./figures.js";

let shown = "";
let followed = null; // the policy that was last changed, until its row has been shown

export function followPolicy([section, name]) {
  followed = section === "policies" ? name : null;
}

function showFollowedRow() {
  const cells = [...byId("sheet").querySelectorAll('[data-key="options"] td:first-child')];
  const named = (isIt) => cells.findLast((cell) => isIt(cell.firstChild.textContent));
  // A policy that holds a list has a row for each value.
  const cell = named((name) => name === followed) ?? named((name) => name.startsWith(`${followed} `));
  cell?.scrollIntoView({ block: "nearest" });
  followed = null;
}

export const sheetShown = () => shown;

export function markOld() {
  byId("results").classList.add("old");
  say("Old results. Working out the new ones…");
}

export function drawSheet(state) {
  const { sheet } = state;
  if (!sheet) {
    shown = "";
    byId("sheet").replaceChildren();
  } else if (sheet.html !== undefined && sheet.name !== shown) {
    shown = sheet.name;
    const oldFigures = [...byId("sheet").querySelectorAll(".figure-to-come")].map((place) => place.firstChild);
    // The server's template has escaped every text in it.
    byId("sheet").innerHTML = sheet.html;
    byId("sheet").prepend(element("h1", {}, sheet.title));
    for (const table of byId("sheet").querySelectorAll(".scroll")) table.tabIndex = 0;
    drawFigures(sheet.version, state.language, oldFigures);
    if (followed && sheet.version === state.version) showFollowedRow();
  }
  byId("results").classList.toggle("old", sheet?.version !== state.version);
  byId("results").classList.toggle("faulty", state.problems.length > 0);
  byId("progress").hidden = !(state.is_busy && state.progress > 0);
  byId("progress").value = state.progress;
  byId("problems").replaceChildren(...state.problems.map(problemItem));
  say(standing(state));
}

function say(text) {
  if (byId("standing").textContent !== text) byId("standing").textContent = text;
}

function standing({ sheet, problems, is_running, is_busy, is_edited }) {
  if (is_running) return sheet ? "Old results. Working out the new ones…" : "Working…";
  if (problems.length) {
    return sheet ? "Old results. New ones need this put right:" : "Results need this put right:";
  }
  if (!is_edited) return "These are the results of the saved file.";
  if (sheet.is_compared) return "These are the results with your changes, which are not saved.";
  if (is_busy) return "Results with your changes. Working out the saved file's, to compare…";
  return "Results with your changes. The saved file does not run, so nothing is compared.";
}

function problemItem({ path, place, text }) {
  const show = element("button", { class: "plain", onclick: () => goTo(path) }, "Show");
  return element("li", {}, place ? `${place}: ` : "", text, " ", hasControl(path) && show);
}
