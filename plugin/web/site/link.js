// @ts-check
// The sound in the address: a preset's keys and values after the `#`, which no server is sent.

/** @typedef {import("./figure_four.js").Page} Page */

/**
 * @param {Page} page
 * @returns {string}
 */
export function writeLink(page) {
  const entries = page.changed_ids().map((id) => [id, page.text(id)]);
  // It goes last, so that a link that was cut short is known by its absence.
  return `#${new URLSearchParams([...entries, ["format", "1"]])}`;
}

/**
 * Loads a link's sound, or throws the reason why not.
 * @param {Page} page
 * @param {string} hash
 */
export function readLink(page, hash) {
  const entries = new URLSearchParams(hash.slice(1));
  if (!entries.get("format")) throw "its end is missing";
  if (!entries.has("name")) entries.set("name", "From a link");
  const lines = [...entries].map(([key, value]) => `${key} = ${value}`);
  if (lines.some((line) => line.includes("\uFFFD"))) throw "it has a garbled character";
  page.load(new TextEncoder().encode(lines.join("\n")));
}
