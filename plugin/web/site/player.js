// @ts-check
// Plays a loop through the worklet, and keeps the page and the worklet in step.

import { Page } from "./figure_four.js";

/** The module is built for this rate, and the browser converts from and to it. */
export const RATE_HZ = 48000;
const EXCHANGE_MS = 30;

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
    context.onstatechange = () => this.onChange(context.state === "running");
    try {
      await context.audioWorklet.addModule(new URL("worklet.js", import.meta.url));
      this.#connect(context, await this.loading);
    } catch (error) {
      this.#context = undefined;
      context.close();
      throw error;
    }
  }

  /**
   * Plays this from now on, or once Play is pressed.
   * @param {AudioBuffer} audio
   */
  loop(audio) {
    this.#audio = audio;
    if (!this.#effect) return;
    this.#source?.stop();
    this.#source = new AudioBufferSourceNode(this.#effect.context, { buffer: audio, loop: true });
    this.#source.connect(this.#effect);
    this.#source.start();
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
    this.loop(this.#audio ?? phrase());

    /** @param {ArrayBuffer} buffer */
    const send = (buffer) => {
      const bytes = new Uint8Array(buffer);
      bytes.set(order());
      effect.port.postMessage(bytes, [buffer]);
    };
    effect.port.onmessage = ({ data }) => {
      new Uint8Array(memory.buffer, page.batch_address()).set(data);
      page.read_batch();
      setTimeout(send, EXCHANGE_MS, data.buffer);
    };
    send(new ArrayBuffer(Page.batch_bytes()));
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
