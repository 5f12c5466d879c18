// Keep the controls and the sheet in step with the server.

import { call } from "./api.js";
import { byId, showView } from "./dom.js";

export async function refresh() {
  const state = await call("state");
  byId("file").textContent = state.file ?? "";
  return state;
}

export async function openScenario(name) {
  await call("open", { name });
  await refresh();
  showView("scenario");
}
