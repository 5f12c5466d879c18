// Start the page, and give its header's buttons their work.

import { showData } from "./data.js";
import { byId, showView, tell } from "./dom.js";
import { download, save, saveVariant } from "./saving.js";
import { checkDisk, discard, refresh, reload, setLanguage } from "./scenario.js";
import { showStart } from "./start.js";

const BUTTONS = {
  "show-scenario": () => showView("scenario"),
  "show-data": showData,
  "show-start": showStart,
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
if (file) showView("scenario");
else await showStart();
await checkDisk();
