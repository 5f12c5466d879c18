// A slider for a number. Its range stays as it is until a value falls outside it.

import { element } from "./dom.js";

const tidy = (number) => Number(number.toPrecision(12));

export function numberIn(text) {
  const [, digits, percent] = /^\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*(%?)\s*$/i.exec(text) ?? [];
  return tidy(Number(digits) / (percent ? 100 : 1));
}

// From zero to about twice the value, or the whole of a short range, within the key's bounds.
function rangeAbout(value, { least, above, most, below, is_share: isShare }) {
  const ceiling = most ?? below ?? Infinity;
  let top = value > 0 ? 2 * value : 1;
  if (ceiling <= 1) top = ceiling;
  else if (isShare) top = Math.max(top, 1);
  const step = isShare && top <= 5 ? 0.01 : 10 ** Math.floor(Math.log10(top / 30));
  const low = least ?? above + step;
  const high = Math.min(Math.ceil(top / step) * step, below === null ? ceiling : below - step);
  return { min: tidy(Math.ceil(tidy(low / step)) * step), max: tidy(high), step: tidy(step) };
}

// `onMove` gets text in the manner of that which was last shown: 0.9, or 90%.
export function slider(label, onMove) {
  let isPercent = false;
  const input = element("input", { type: "range", "aria-label": label, oninput: moved });

  function moved() {
    const text = isPercent ? `${tidy(100 * input.value)}%` : String(tidy(Number(input.value)));
    input.setAttribute("aria-valuetext", text);
    onMove(text);
  }

  function show(text, bounds) {
    const value = bounds ? numberIn(text) : NaN;
    input.hidden = !(value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e10));
    if (input.hidden) return;
    const isTyped = document.activeElement !== input;
    if (!input.max || (isTyped && (value > input.max || value < 5 * input.step))) {
      Object.assign(input, rangeAbout(value, bounds));
    }
    isPercent = text.includes("%");
    input.value = value;
    input.setAttribute("aria-valuetext", text);
  }

  return { input, show };
}
