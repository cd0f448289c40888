// @ts-check
// The sound in the address: a preset's keys and values after the `#`, which no server is sent.

import { Page } from "./figure_four.js";

/** What a link picks up from the sentence around it. */
const PUNCTUATION = /[\p{P}>\s]{1,8}$/u;

/**
 * @param {Page} page
 * @returns {string}
 */
export function writeLink(page) {
  const entries = page.changed_ids().map((id) => [id, page.own_text(id)]);
  // It goes last, so that a link that was cut short is known by its absence.
  return `#${new URLSearchParams([...entries, ["format", String(Page.link_format())]])}`;
}

/**
 * Loads a link's sound, or throws the reason why not.
 * @param {Page} page
 * @param {string} hash
 */
export function readLink(page, hash) {
  const entries = new URLSearchParams();
  for (const [key, value] of new URLSearchParams(hash.slice(1).replaceAll("?", "&"))) {
    // Other sites add their own keys and marks after the end of the link.
    if (key === "name" || key === "about") entries.append(key, value);
    else if (key !== "format" && !entries.has("format")) entries.append(key, value);
    else if (key === "format" || Page.has_parameter(key)) entries.append(key, value.replace(PUNCTUATION, ""));
  }
  if (!entries.get("format")) throw "its end is missing";
  if (!entries.has("name")) entries.set("name", "From a link");
  const lines = [...entries].map(([key, value]) => `${key} = ${value}`);
  if (lines.some((line) => line.includes("\uFFFD"))) throw "it has a garbled character";
  page.load_link(lines.join("\n"));
}
