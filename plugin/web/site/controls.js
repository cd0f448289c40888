// @ts-check
// The plain controls, and what stands in for the window where there is none.

import { element, say, show } from "./elements.js";
import { Page } from "./figure_four.js";

/** @typedef {import("./player.js").Player} Player */

/** The offset's picture has a point for each refresh, and is as wide as this in `index.html`. */
const POINTS = 100;
/** The picture spans at least this many full scales on each side of zero. */
const LEAST_SPAN = 0.5;
const LEAST_REDUCTION_DB = 0.05;

/**
 * Returns the function that brings the controls up to date.
 * @param {Page} page
 * @param {Player} player
 * @returns {() => void}
 */
export function joinControls(page, player) {
  element("circuit").append(...Page.choices("circuit").map((label) => new Option(label)));
  for (const id of ["circuit", "n", "error"]) {
    element(id).oninput = element(id).onchange = () => {
      page.set(id, element(id).value);
      showSound(page);
    };
  }
  for (const id of ["inject", "clear"]) {
    element(id).onclick = () => {
      if (player.isPlaying) page.press(id);
      else say("Press Play first. Inject and Clear act only while the sound runs.", () => !player.isPlaying);
    };
  }
  element("sound").disabled = false;

  let offsets = Array(POINTS).fill(0);
  return () => {
    const hasWindow = element("window").offsetWidth > 0;
    document.body.classList.toggle("has-window", hasWindow);
    if (!hasWindow) page.follow(performance.now() / 1000);
    showSound(page);
    showWarning(page);
    if (player.isPlaying) offsets = [...offsets.slice(1), page.offset()];
    if (!hasWindow) draw(offsets);
    const db = player.reductionDb;
    show("limiter", db < LEAST_REDUCTION_DB ? "" : `Too loud: limited by ${db.toFixed(1)} dB`);
  };
}

/** @param {Page} page */
function showSound(page) {
  const circuit = page.text("circuit");
  if (element("circuit").value !== circuit) element("circuit").value = circuit;
  for (const id of ["n", "error"]) {
    const [slider, text] = [element(id), page.text(id)];
    slider.value = parseFloat(text);
    if (slider.ariaValueText !== text) slider.ariaValueText = text;
    show(`${id}-text`, text);
  }
  show("hint", parseFloat(page.text("error")) === 0 ? "To inject a fault, raise Error first." : "");
  show("preset", page.preset_title());
  show("offset", `${Math.round(100 * page.offset())} %`);
  // Faults that come by themselves would keep a screen reader talking.
  element("offset").ariaLive = page.is_calm() ? "polite" : "off";
}

/** @param {Page} page */
function showWarning(page) {
  const [sentence = "", ...cures] = page.warning();
  if (element("warning").textContent === sentence) return;
  show("warning", sentence);
  /** @type {(name: string) => HTMLElement} */
  const button = (name) =>
    Object.assign(document.createElement("button"), { textContent: name, onclick: () => page.cure(name) });
  element("cures").replaceChildren(...cures.map(button));
}

/** @param {number[]} offsets */
function draw(offsets) {
  const span = Math.max(LEAST_SPAN, ...offsets.map(Math.abs));
  element("trace").setAttribute("points", offsets.map((offset, x) => [x, -offset / span]).join(" "));
}
