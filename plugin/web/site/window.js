// @ts-check
// Opens the plugin's window, and decides which of the browser's events reach eframe, which runs it.

import { element } from "./elements.js";

/** @typedef {import("./figure_four.js").Page} Page */

/** Turns of the wheel this close together, with the pointer at rest, are one scroll. */
const SCROLL_MS = 1000;

/** @type {HTMLCanvasElement} */
const canvas = element("window");

/** @param {Page} page */
export async function openWindow(page) {
  const focused = /** @type {HTMLElement} */ (document.activeElement);
  canvas.hidden = false;
  try {
    await page.open_window(canvas);
    passOnePointer();
    shareWheel(page);
    letTabOut();
  } catch {
    canvas.hidden = true;
    element("plain").hidden = false;
  }
  // The window takes the keyboard as it opens.
  (focused === document.body ? element("play") : focused).focus({ preventScroll: true });
}

/** @param {MouseEvent} event */
function moveTo(event) {
  document.dispatchEvent(new MouseEvent("mousemove", event));
}

/**
 * Shows eframe one pointer at a time, as a mouse. Left alone, it counts a tap twice, jumps to a second
 * finger, and takes a finger at rest for a right-click.
 */
function passOnePointer() {
  /**
   * The latest event of the pointer that is down on the window.
   * @type {PointerEvent | undefined}
   */
  let held;
  /** @type {(name: string, listener: (event: any) => void) => void} */
  const before = (name, listener) => addEventListener(name, listener, true);
  /** @type {(event: PointerEvent) => boolean} */
  const isHeld = (event) => event.pointerId === held?.pointerId;

  before("pointerdown", (event) => {
    if (held && !isHeld(event)) event.stopPropagation();
    else if (event.target === canvas) held = event;
  });
  before("pointermove", (event) => {
    if (isHeld(event)) held = event;
    if (isHeld(event) || (!held && event.pointerType !== "touch")) moveTo(event);
  });
  before("pointerup", (event) => {
    if (!isHeld(event)) return event.stopPropagation();
    held = undefined;
    // A finger that has left hovers over nothing.
    if (event.pointerType === "touch") setTimeout(() => held ?? canvas.dispatchEvent(new MouseEvent("mouseleave")));
  });
  before("pointercancel", (event) => {
    if (!held || !isHeld(event)) return;
    const { pointerId, pointerType, clientX, clientY } = held;
    document.dispatchEvent(new PointerEvent("pointerup", { pointerId, pointerType, clientX, clientY }));
  });
  for (const name of ["mousemove", "touchmove", "touchend", "touchcancel"]) {
    before(name, (event) => event.isTrusted && event.stopPropagation());
  }
  /** @param {TouchEvent} event */
  const dropTouch = (event) => {
    event.stopImmediatePropagation();
    // The browser would follow a tap with the events of a mouse.
    if (event.cancelable) event.preventDefault();
  };
  canvas.addEventListener("touchstart", dropTouch, { capture: true, passive: false });
}

/**
 * Lets the wheel scroll the page wherever it turns no control.
 * @param {Page} page
 */
function shareWheel(page) {
  /** @type {WheelEvent | undefined} */
  let scroll;
  /** @param {WheelEvent} event */
  const share = (event) => {
    // A knob that slides under the pointer must not turn.
    const goesOn =
      scroll?.x === event.x && scroll.y === event.y && event.timeStamp - scroll.timeStamp < SCROLL_MS;
    if (!goesOn && event.target === canvas && page.takes_wheel(event.offsetX, event.offsetY)) {
      return moveTo(event);
    }
    scroll = event;
    event.stopPropagation();
  };
  addEventListener("wheel", share, true);
}

/** The window keeps Tab for its own controls, except straight after Escape. */
function letTabOut() {
  // eframe has put a hidden text field after the canvas, which would hand the focus back.
  canvas.nextElementSibling?.setAttribute("tabindex", "-1");
  let lastKey = "";
  /** @param {KeyboardEvent} event */
  const watch = (event) => {
    if (event.key === "Tab" && lastKey === "Escape") event.stopPropagation();
    if (event.key !== "Shift") lastKey = event.key;
  };
  addEventListener("keydown", watch, true);
}
