// @ts-check
// The page's elements, and the one message that lies over its top.

/** @type {(id: string) => any} */
export const element = (id) => document.getElementById(id);
/** @type {(error: unknown) => string} */
export const cause = (error) => (error instanceof Error ? error.message : String(error));

/**
 * Sets an element's text, which is never read as HTML.
 * @param {string} id
 * @param {string} text
 */
export function show(id, text) {
  // A screen reader would say even the same text again.
  if (element(id).textContent !== text) element(id).textContent = text;
}

/** @type {() => boolean} */
let isStillTrue = () => true;

/**
 * Shows a message until the next, or until it is dismissed or no longer true. An empty one hides the last.
 * @param {string} text
 * @param {() => boolean} isTrue
 */
export function say(text, isTrue = () => true) {
  show("message", text);
  isStillTrue = isTrue;
}

export function dropStaleMessage() {
  if (!isStillTrue()) say("");
}
