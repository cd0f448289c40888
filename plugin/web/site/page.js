// @ts-check
// Loads the module, and joins it to the page's elements.

import init, { Page } from "./figure_four.js";
import { decode, download } from "./files.js";
import { readLink, writeLink } from "./link.js";
import { Player } from "./player.js";

const REFRESH_MS = 100;
/** Safari allows a page three changes of address a second. */
const ADDRESS_MS = 400;
/** More than a preset may hold, so that the module refuses a longer file itself. */
const PRESET_BYTES = 1 << 17;

/** @type {(id: string) => any} */
const element = (id) => document.getElementById(id);
/** @type {(error: unknown) => string} */
const cause = (error) => (error instanceof Error ? error.message : String(error));

/**
 * Shows a message, always as text. An empty one hides the last.
 * @param {string} text
 */
function say(text) {
  element("message").textContent = text;
}

/** @returns {Promise<import("./player.js").Loaded>} */
async function load() {
  const response = await fetch(new URL("figure_four_bg.wasm", import.meta.url));
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
  const counter = new TransformStream({
    transform(chunk, controller) {
      element("progress").value += chunk.length;
      controller.enqueue(chunk);
    },
  });
  // Compiling from bytes works whatever type the server gives the file.
  const bytes = await new Response(response.body.pipeThrough(counter)).arrayBuffer();
  const module = await WebAssembly.compile(bytes);
  const { memory } = await init({ module_or_path: module });
  const page = new Page();
  followAddress(page);
  joinControls(page);
  return { page, module, memory };
}

/** @param {Page} page */
function followAddress(page) {
  let written = "";
  const read = () => {
    say("");
    try {
      if (location.hash) readLink(page, location.hash);
      else page.load_first_sound();
    } catch (error) {
      say(`This link is damaged, so you have the default sound: ${cause(error)}`);
      page.load_first_sound();
    }
    written = writeLink(page);
  };
  read();
  page.forget_changes();
  addEventListener("hashchange", read);
  setInterval(() => {
    const link = writeLink(page);
    if (link !== written) history.replaceState(null, "", link);
    written = link;
  }, ADDRESS_MS);
}

/** @param {Page} page */
function joinControls(page) {
  element("circuit").append(...Page.choices("circuit").map((label) => new Option(label)));
  const refresh = () => {
    /** @type {(node: Node, text: string) => void} */
    const show = (node, text) => {
      // A screen reader would say even the same text again.
      if (node.textContent !== text) node.textContent = text;
    };
    const circuit = page.text("circuit");
    if (element("circuit").value !== circuit) element("circuit").value = circuit;
    for (const slider of [element("n"), element("error")]) {
      const text = page.text(slider.id);
      slider.value = parseFloat(text);
      if (slider.ariaValueText !== text) slider.ariaValueText = text;
      show(slider.nextElementSibling, text);
    }
    show(element("offset"), `${Math.round(100 * page.offset())} %`);
    // Faults that come by themselves would keep a screen reader talking.
    element("offset").ariaLive = page.is_calm() ? "polite" : "off";
  };
  for (const id of ["circuit", "n", "error"]) {
    element(id).oninput = element(id).onchange = () => {
      page.set(id, element(id).value);
      refresh();
    };
  }
  for (const id of ["inject", "clear"]) element(id).onclick = () => page.press(id);
  refresh();
  setInterval(refresh, REFRESH_MS);
  element("sound").disabled = false;
}

/** @param {Page} page */
async function openWindow(page) {
  const [canvas, focused] = [element("window"), /** @type {HTMLElement} */ (document.activeElement)];
  canvas.hidden = false;
  try {
    await page.open_window(canvas);
  } catch {
    canvas.hidden = true;
    const words = "The plugin's window needs WebGL, which this browser lacks. The sound does not.";
    canvas.after(Object.assign(document.createElement("p"), { id: "plain", textContent: words }));
  }
  // The window takes the keyboard as it opens, and would keep Tab for ever.
  (focused === document.body ? element("play") : focused).focus({ preventScroll: true });
  let lastKey = "";
  /** @param {KeyboardEvent} event */
  const letTabOut = (event) => {
    if (event.key === "Tab" && lastKey === "Escape") event.stopPropagation();
    if (event.key !== "Shift") lastKey = event.key;
  };
  addEventListener("keydown", letTabOut, true);
}

/** @type {File | undefined} */
let latestFile;

/** @param {File | undefined} file */
async function open(file) {
  if (!file) return;
  latestFile = file;
  try {
    if (/\.preset$/i.test(file.name)) {
      const bytes = await file.slice(0, PRESET_BYTES).arrayBuffer();
      (await loading).page.load(new Uint8Array(bytes));
    } else {
      const audio = await decode(file);
      if (latestFile !== file) return;
      player.loop(audio);
      element("playing").textContent = `In the loop: ${file.name}`;
    }
    say("");
  } catch (error) {
    say(`${file.name} was not loaded: ${cause(error)}.`);
  }
}

Object.assign(globalThis, { figureFour: { download } });
const loading = load();
const player = new Player(
  loading,
  (isPlaying) => (element("play").textContent = isPlaying ? "Pause" : "Play"),
  say,
);
element("play").onclick = () =>
  player.toggle().catch((error) => say(`The sound cannot start: ${cause(error)}.`));
element("file").onchange = () => {
  open(element("file").files[0]);
  // Otherwise the same file could not be chosen twice.
  element("file").value = "";
};
for (const name of /** @type {const} */ (["dragover", "drop"])) {
  /** @param {DragEvent} event */
  const take = (event) => {
    // Neither the window nor the browser is to open the file.
    event.stopPropagation();
    event.preventDefault();
    if (name === "drop") open(event.dataTransfer?.files[0]);
  };
  addEventListener(name, take, true);
}
loading
  .finally(() => (element("loading").hidden = true))
  .then(
    ({ page }) => openWindow(page),
    (error) => say(`Figure Four did not load: ${cause(error)}. Reload, or try a newer browser.`),
  );
