// @ts-check
// Loads the module, and joins it to the page's elements.

import { joinControls } from "./controls.js";
import { cause, dropStaleMessage, element, say, show } from "./elements.js";
import init, { Page } from "./figure_four.js";
import { decode, download } from "./files.js";
import { readLink, writeLink } from "./link.js";
import { Player } from "./player.js";
import { openWindow } from "./window.js";

const REFRESH_MS = 100;
/** Safari allows a page three changes of address a second. */
const ADDRESS_MS = 400;
/** How long the button says that it has copied the link. */
const COPIED_MS = 2000;
/** More than a preset may hold, so that the module refuses a longer file itself. */
const PRESET_BYTES = 1 << 17;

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
  const refresh = joinControls(page, player);
  refresh();
  setInterval(refresh, REFRESH_MS);
  setInterval(dropStaleMessage, REFRESH_MS);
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
      page.load_first_sound();
      const first = writeLink(page);
      say(`This link is damaged, so you have the default sound: ${cause(error)}`, () => writeLink(page) === first);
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

async function copyLink() {
  const link = new URL(writeLink((await loading).page), location.href).href;
  try {
    await navigator.clipboard.writeText(link);
    show("copy", "Copied");
    setTimeout(show, COPIED_MS, "copy", "Copy link");
  } catch {
    say(`The browser does not allow copying. The link is ${link}`);
  }
}

/**
 * The song that was asked for last. An earlier one that is still being read is not played.
 * @type {File | undefined}
 */
let latestSong;

/** @param {File | undefined} file A song, or nothing for the built-in phrase. */
async function playSong(file) {
  latestSong = file;
  show("reading", file ? `Reading ${file.name}…` : "");
  try {
    const audio = file && (await decode(file));
    if (latestSong !== file) return;
    player.loop(audio);
    show("playing", `In the loop: ${file?.name ?? "the built-in phrase"}`);
    element("phrase").disabled = !file;
    loading.then(({ page }) => page.change_song());
  } catch (error) {
    throw `${file?.name} was not loaded: ${cause(error)}.`;
  } finally {
    if (latestSong === file) show("reading", "");
  }
}

/** @param {File} file */
async function loadPreset(file) {
  const bytes = await file.slice(0, PRESET_BYTES).arrayBuffer().catch(() => {
    throw `${file.name} was not loaded: it cannot be opened.`;
  });
  try {
    (await loading).page.load_file(file.name, new Uint8Array(bytes));
  } catch (error) {
    throw `The preset was not loaded: ${cause(error)}`;
  }
}

/**
 * Loads a song, a preset or one of each.
 * @param {File[]} files
 */
function open(files) {
  if (!files.length) return;
  /** @type {(file: File) => boolean} */
  const isPreset = (file) => /\.preset$/i.test(file.name);
  const [song, preset] = [files.find((file) => !isPreset(file)), files.find(isPreset)];
  /** @type {string[]} */
  const problems = [];
  /** @type {(problem: string) => void} */
  const report = (problem) => {
    problems.push(problem);
    say(problems.join("\n"));
  };
  say("");
  if (files.some((file) => file !== song && file !== preset)) report("Only the first song and the first preset are loaded.");
  if (song) playSong(song).catch(report);
  if (preset) loadPreset(preset).catch(report);
}

Object.assign(globalThis, { figureFour: { download } });
const loading = load();
const player = new Player(
  loading,
  (isPlaying) => {
    show("play", isPlaying ? "Pause" : "Play");
    loading.then(({ page }) => page.set_paused(!isPlaying));
  },
  say,
);
element("play").onclick = () =>
  player.toggle().catch((error) => say(`The sound cannot start: ${cause(error)}.`, () => !player.isPlaying));
element("copy").onclick = copyLink;
element("phrase").onclick = () => {
  say("");
  playSong(undefined);
};
element("file").onchange = () => {
  open([...element("file").files]);
  // Otherwise the same file could not be chosen twice.
  element("file").value = "";
};
for (const name of /** @type {const} */ (["dragover", "drop"])) {
  /** @param {DragEvent} event */
  const take = (event) => {
    // Neither the window nor the browser is to open the file.
    event.stopPropagation();
    event.preventDefault();
    if (name === "drop") open([...(event.dataTransfer?.files ?? [])]);
  };
  addEventListener(name, take, true);
}
element("dismiss").onclick = () => say("");

await openWindow((await loading.finally(() => (element("loading").hidden = true))).page);
