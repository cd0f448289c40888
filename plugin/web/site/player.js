// @ts-check
// Plays a loop through the worklet, and keeps the page and the worklet in step.

import { Page } from "./figure_four.js";

/** The module is built for this rate, and the browser converts from and to it. */
export const RATE_HZ = 48000;
const EXCHANGE_MS = 30;
/** The silence between two songs. The measurements start again in the middle of it. */
const GAP_SECONDS = 0.2;
/** How long the last limiter's reduction stays on show. */
const HOLD_MS = 1500;

/** @typedef {{page: Page, module: WebAssembly.Module, memory: WebAssembly.Memory}} Loaded */

export class Player {
  /** @type {AudioContext | undefined} */
  #context;
  /** @type {AudioWorkletNode | undefined} */
  #effect;
  /** @type {AudioBufferSourceNode | undefined} */
  #source;
  /** @type {AudioBuffer | undefined} */
  #audio;
  /** When the last song will have left the engine, on the context's clock. */
  #songEnd = Infinity;
  #reduction = { db: 0, until: 0 };

  /**
   * @param {Promise<Loaded>} loading
   * @param {(isPlaying: boolean) => void} onChange
   * @param {(text: string) => void} onFailure
   */
  constructor(loading, onChange, onFailure) {
    this.loading = loading;
    this.onChange = onChange;
    this.onFailure = onFailure;
  }

  /** @returns {boolean} */
  get isPlaying() {
    return this.#context?.state === "running" && this.#effect !== undefined;
  }

  /**
   * The most that the last limiter has lately taken off.
   * @returns {number}
   */
  get reductionDb() {
    return performance.now() < this.#reduction.until ? this.#reduction.db : 0;
  }

  /**
   * Starts or pauses. Call it within a click, which browsers demand before they make a sound.
   * @returns {Promise<void>}
   */
  async toggle() {
    if (this.#context?.state === "running") return this.#context.suspend();
    if (this.#context) return this.#context.resume();
    if (!isSecureContext) throw new Error("browsers allow it only over HTTPS or from localhost");
    // Without this, an iPhone's silent switch would mute the page.
    if ("audioSession" in navigator) /** @type {any} */ (navigator.audioSession).type = "playback";
    const context = new AudioContext({ sampleRate: RATE_HZ, latencyHint: 0.04 });
    this.#context = context;
    context.onstatechange = () => this.onChange(this.isPlaying);
    try {
      await context.audioWorklet.addModule(new URL("worklet.js", import.meta.url));
      this.#connect(context, await this.loading);
      this.onChange(this.isPlaying);
    } catch (error) {
      this.#context = undefined;
      context.close();
      throw error;
    }
  }

  /**
   * Plays this from now on, or once Play is pressed.
   * @param {AudioBuffer | undefined} audio A song, or nothing for the built-in phrase.
   */
  loop(audio) {
    this.#audio = audio;
    if (!this.#effect) return;
    const now = this.#effect.context.currentTime;
    this.#songEnd = now + GAP_SECONDS / 2;
    this.#start(this.#effect, now + GAP_SECONDS);
  }

  /**
   * @param {AudioWorkletNode} effect
   * @param {number} seconds
   */
  #start(effect, seconds) {
    this.#source?.stop();
    this.#source = new AudioBufferSourceNode(effect.context, { buffer: this.#audio ?? phrase(), loop: true });
    this.#source.connect(effect);
    this.#source.start(seconds);
  }

  /**
   * @param {AudioContext} context
   * @param {Loaded} loaded
   */
  #connect(context, { page, module, memory }) {
    /** @returns {Uint8Array} */
    const order = () => {
      const address = page.write_order();
      return new Uint8Array(memory.buffer, address, Page.order_bytes());
    };
    page.activate();
    const effect = new AudioWorkletNode(context, "figure-four", {
      channelCountMode: "explicit",
      outputChannelCount: [2],
      processorOptions: { module, order: order().slice() },
    });
    effect.onprocessorerror = () => this.onFailure("The sound has met a bug. Reload the page.");
    effect.connect(context.destination);
    this.#effect = effect;
    this.#start(effect, 0);

    let sentAt = 0;
    /** @param {ArrayBuffer} buffer */
    const send = (buffer) => {
      const bytes = new Uint8Array(buffer);
      bytes.set(order());
      sentAt = context.currentTime;
      effect.port.postMessage(bytes, [buffer]);
    };
    effect.port.onmessage = ({ data }) => {
      new Uint8Array(memory.buffer, page.report_address()).set(data);
      const db = page.read_report();
      if (db >= this.reductionDb) this.#reduction = { db, until: performance.now() + HOLD_MS };
      if (sentAt >= this.#songEnd) {
        this.#songEnd = Infinity;
        page.change_song();
      }
      setTimeout(send, EXCHANGE_MS, data.buffer);
    };
    send(new ArrayBuffer(Page.report_bytes()));
  }
}

/** @returns {AudioBuffer} */
function phrase() {
  const samples = Page.phrase();
  const length = samples.length / 2;
  const audio = new AudioBuffer({ length, numberOfChannels: 2, sampleRate: RATE_HZ });
  for (const side of [0, 1]) {
    audio.getChannelData(side).set(samples.subarray(side * length, (side + 1) * length));
  }
  return audio;
}
