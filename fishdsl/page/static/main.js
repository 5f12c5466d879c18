// Start the page, and give its header's buttons their work.

import { byId, showView, tell } from "./dom.js";
import { download, save, saveVariant } from "./saving.js";
import { checkDisk, discard, refresh, reload, setLanguage } from "./scenario.js";

const BUTTONS = {
  "show-scenario": () => showView("scenario"),
  skip: () => byId("results").focus(),
  save,
  variant: saveVariant,
  report: () => download("report", "html"),
  workbook: () => download("workbook", "xlsx"),
  discard,
  reload,
};
for (const [id, act] of Object.entries(BUTTONS)) byId(id).addEventListener("click", act);
byId("language").addEventListener("change", ({ target }) => setLanguage(target.value));

addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  if (!document.querySelector("dialog")) byId("save").click();
});
// While the user was away, an editor or another tab may have changed something.
addEventListener("focus", () => Promise.all([refresh(), checkDisk()]));
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  tell(event.reason.message, { error: true });
});

const { file } = await refresh();
showView(file ? "scenario" : "start");
await checkDisk();
