// The data view: each table as it was understood, with menus to say which column is what.

import { call } from "./api.js";
import { byId, element, showView } from "./dom.js";
import { field, fill, form, menu, textBox, title } from "./fields.js";
import { openScenario, refresh } from "./scenario.js";

const LACKING = "Not every column was recognised. Choose them here, or another row of headings.";

// Choices are sent in turn, since arrow keys in a menu make them faster than they are answered.
let turn = Promise.resolve();
const inTurn = (act) => (turn = turn.then(act, act));

// The files that the open scenario reads. A choice becomes an unsaved change.
export async function showData() {
  const change = (route, fields) =>
    inTurn(async () => {
      draw(await call(route, fields));
      await refresh();
    });
  const actions = ({ path }) => ({
    option: (option, value) => change("set_table_option", { path, option, value }),
    column: (role, heading) => change("set_column", { path, role, heading }),
  });
  function draw({ tables, errors }) {
    const none = !tables.length && !errors.length;
    redraw(
      title("Data files"),
      none && element("p", { class: "muted" }, "This scenario reads no data file."),
      problems(errors),
      tables.map((table, n) => card(table, `table${n}`, actions(table), `For ${table.key}`)),
    );
  }
  draw(await call("tables"));
  enter();
}

// A file that no scenario reads yet.
export async function showLoneFile(name, back) {
  const settings = { columns: {} };
  let estimate = null;
  let output = null;
  const update = () =>
    inTurn(async () => draw(await call("lone_table", { name, settings, estimate })));
  const actions = {
    option(option, value) {
      settings[option] = value;
      return update();
    },
    column(role, heading) {
      if (heading) settings.columns[role] = heading;
      else delete settings.columns[role];
      return update();
    },
  };
  function chooseEstimate(chosen) {
    estimate = chosen;
    settings.columns = {};
    return update();
  }
  async function create() {
    const made = await call("create_scenario", { name, settings, estimate, output: output.value });
    await openScenario(made.name);
  }
  function draw(answer) {
    estimate ??= answer.estimate;
    output ??= textBox(answer.output);
    const estimates = menu("estimate", Object.entries(answer.estimates), estimate, chooseEstimate);
    redraw(
      title("Estimate from a data file"),
      field("What to estimate", estimates),
      problems(answer.errors),
      answer.tables.map((table) => card(table, "lone", actions)),
      form([field("Name of the new scenario", output)], "Create the scenario", create),
      element("button", { class: "plain", onclick: back }, "Back"),
    );
  }
  await update();
  enter();
}

function enter() {
  showView("data");
  byId("data").querySelector("h1").focus();
}

function redraw(...children) {
  const focused = document.activeElement.id;
  fill(byId("data"), ...children);
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

const problems = (errors) =>
  errors.length > 0 &&
  element("div", { class: "faults", role: "alert" }, errors.map((text) => element("p", {}, text)));

function card(table, id, actions, purpose) {
  return element(
    "article",
    { class: "data-file" },
    element("h2", { title: table.file }, table.name),
    purpose ? element("p", { class: "muted" }, purpose) : null,
    table.headings.length > 0 && table.roles.some((role) => role.lacking) &&
      element("p", { class: "error" }, LACKING),
    element(
      "div",
      { class: "menus" },
      table.roles.map((role) => roleMenu(table, role, `${id}-${role.role}`, actions)),
      table.takes_settings ? placeMenus(table, id, actions) : [],
    ),
    table.summary && element("p", {}, table.summary),
    table.warnings.map((text) => element("p", { class: "doubt" }, text)),
    element("div", { class: "grids" }, asInFile(table), asUnderstood(table)),
  );
}

const automatic = (found) => ["", found ? `Automatic: ${found}` : "Automatic"];

function placeMenus(table, id, actions) {
  const choice = (option, label, found, values) => {
    const current = table[option];
    const all = [...new Set([...values, current ?? []].flat())];
    const options = [automatic(current ? "" : found), ...all.map((value) => [value, value])];
    const choose = (value) => actions.option(option, value);
    return field(label, menu(`${id}-${option}`, options, current, choose));
  };
  const rows = table.rows.map(([number]) => number);
  return [
    table.sheets.length > 0 && choice("sheet", "Sheet", table.sheet_found, table.sheets),
    choice("header_row", "Row of headings", table.header_row_found, rows),
  ];
}

function roleMenu(table, { role, required, lacking, named, found }, id, actions) {
  const unnamed = lacking ? ["", "Choose a column…"] : automatic(found.join(" or "));
  if (!found.length && !required) unnamed[1] = "Automatic: none";
  const headings = [...new Set([...table.headings, named ?? []].flat())];
  const options = [named ? automatic("") : unnamed, ...headings.map((text) => [text, text])];
  const select = menu(id, options, named, (heading) => actions.column(role, heading));
  if (lacking) select.setAttribute("aria-invalid", "true");
  return field(`Column for ${role.replaceAll("_", " ")}${required ? "" : " (optional)"}`, select);
}

function grid(caption, rows) {
  const table = element("table", {}, element("caption", {}, caption), element("tbody", {}, rows));
  const region = { class: "grid", tabindex: "0", role: "region", "aria-label": caption };
  return element("div", region, table);
}

function asInFile({ rows, header_row_found: header }) {
  const line = ([number, cells]) =>
    element(
      "tr",
      {},
      element("td", { class: "muted" }, number),
      cells.map((text) => element(number === header ? "th" : "td", {}, text)),
    );
  return rows.length > 0 && grid("In the file", rows.map(line));
}

function asUnderstood({ understood, units }) {
  if (!understood.length) return null;
  const heading = ([name]) => element("th", {}, units[name] ? `${name} (${units[name]})` : name);
  const line = (_, n) =>
    element("tr", {}, understood.map(([, cells]) => element("td", {}, cells[n])));
  const headings = element("tr", {}, understood.map(heading));
  return grid("As understood", [headings, ...understood[0][1].map(line)]);
}
