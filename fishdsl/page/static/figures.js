// Fetch a sheet's figures after its tables. Until each comes, the last one stands, marked as old.

import { call } from "./api.js";
import { byId, element } from "./dom.js";

const PAUSE_MS = 200; // spares drawing for each step of a slider

export async function drawFigures(version, language, oldFigures) {
  const places = [...byId("sheet").querySelectorAll(".figure-to-come")];
  places.forEach((place, index) => {
    if (oldFigures[index]) place.append(oldFigures[index]);
    place.dataset.waiting = oldFigures[index] ? "Old figure. Drawing the new one…" : "Drawing…";
  });
  await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  for (const [index, place] of places.entries()) {
    const svg = place.isConnected && (await call("figure", { version, language, index }));
    if (!svg) return;
    // As an image, a picture can run no script and needs no leave for its inline styles.
    const src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
    const image = element("img", { src, alt: place.parentNode.querySelector("b").textContent });
    await image.decode();
    place.replaceChildren(image);
    delete place.dataset.waiting;
  }
}
