// Start the page.

import { showView, tell } from "./dom.js";
import { refresh } from "./scenario.js";

addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  tell(event.reason.message, { error: true });
});

const state = await refresh();
showView(state.file ? "scenario" : "start");
