// The start view: scenarios in the folder, examples, data files and import.

import { call } from "./api.js";
import { showLoneFile } from "./data.js";
import { byId, element, showView, tell } from "./dom.js";
import { field, fill, form, textBox, title } from "./fields.js";
import { openScenario } from "./scenario.js";

export async function showStart() {
  const picked = new URLSearchParams(location.hash.slice(1)).get("data");
  history.replaceState(null, "", location.pathname);
  if (picked) return showLoneFile(picked, showStart);
  const offers = await call("offers");
  const imports = element("div", {}, element("p", { class: "muted" }, "Looking…"));
  show(
    title("Choose where to start"),
    element("p", { class: "muted" }, `In the folder ${offers.folder}`),
    element("h2", {}, "Scenarios in this folder"),
    choices(offers.scenarios, "There is none yet.", ({ name, title }) => [
      title || name, title && name, () => openScenario(name),
    ]),
    element("h2", {}, "Copy an example into this folder"),
    choices(offers.examples, "", ({ name, title }) => [title, name, () => copyExample(name)]),
    element("h2", {}, "Estimate from a data file"),
    choices(offers.data, "There is no CSV file or workbook here.", (name) => [
      name, "", () => showLoneFile(name, showStart),
    ]),
    element("h2", {}, "Import from another program"),
    imports,
  );
  const none = "No files of AGEPRO, Stock Synthesis, frasyr or ICES were found in this folder.";
  const sources = await call("importable");
  fill(imports, choices(sources, none, ({ name, kind }) => [
    name === "." ? "This folder" : name, kind, () => showImport(name),
  ]));
}

function show(...children) {
  fill(byId("start"), ...children);
  showView("start");
  byId("start").querySelector("h1").focus();
}

function choices(items, none, describe) {
  if (!items.length) return element("p", { class: "muted" }, none);
  const buttons = items.map(describe).map(([text, detail, act]) =>
    element("button", { onclick: act }, element("b", {}, text), " ", element("small", {}, detail)),
  );
  return element("ul", { class: "offers" }, buttons.map((button) => element("li", {}, button)));
}

async function copyExample(example) {
  const { name } = await call("copy_example", { example });
  await openScenario(name);
  tell(`The example was copied to ${name}.`);
}

async function showImport(name) {
  const first = await call("import_questions", { name, answers: {} });
  const boxes = new Map();
  const [needed, optional] = [element("div"), element("div")];
  const [output, year] = [textBox(first.output), textBox("", { pattern: "[0-9]*" })];

  // An answer may lead to further questions. This gives the boxes of those that need one.
  function ask(questions) {
    const fresh = questions.filter(({ key }) => !boxes.has(key));
    for (const question of fresh) {
      boxes.set(question.key, textBox("", { name: question.key }));
      const made = field(labelOf(question.key), boxes.get(question.key), question.question);
      (question.needed ? needed : optional).append(made);
    }
    return fresh.filter((question) => question.needed).map(({ key }) => boxes.get(key));
  }

  async function submit() {
    const answers = Object.fromEntries([...boxes].map(([key, box]) => [key, box.value]));
    const [further] = ask((await call("import_questions", { name, answers })).questions);
    if (further) {
      further.focus();
      throw new Error("Your answers lead to more questions, above.");
    }
    const fields = { name, answers, output: output.value, advice_year: year.value || null };
    showImported(await call("import", fields));
  }

  optional.append(field("Advice year", year, "by default, the one that the files imply"));
  const hasQuestions = ask(first.questions).length > 0;
  const more = element("details", {}, element("summary", {}, "Optional settings"), optional);
  show(
    title(`Import ${name === "." ? "this folder" : name}`),
    hasQuestions && element("p", {}, "The files do not say these. One left empty stays blank."),
    form([needed, more, field("Name of the new scenario", output)], "Import", submit),
    element("button", { class: "plain", onclick: showStart }, "Back"),
  );
}

function labelOf(key) {
  const words = key.replaceAll("_", " ").replaceAll(".", " › ");
  return words[0].toUpperCase() + words.slice(1);
}

function showImported({ name, checks, notes, blanks }) {
  const listing = (heading, items) =>
    items.length > 0 && [
      element("h2", {}, heading),
      element("ul", {}, items.map((item) => element("li", {}, item))),
    ];
  show(
    title(`Wrote ${name}`),
    listing("Still to fill in", blanks),
    listing("Checked against the run's own answers", checks),
    listing("Notes", notes),
    element("button", { class: "primary", onclick: () => openScenario(name) }, "Open it"),
  );
}
