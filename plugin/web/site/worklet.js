// @ts-check
// The audio thread. It runs the module's `worklet_` exports, and `process` allocates nothing.

const BLOCK = 128;

class FigureFour extends AudioWorkletProcessor {
  /** @param {{processorOptions: {module: WebAssembly.Module, order: Uint8Array}}} options */
  constructor({ processorOptions: { module, order } }) {
    super();
    // The module's imports are the editor's, which never runs here.
    const unused = new Proxy({}, { get: () => () => {} });
    const imports = new Proxy({}, { get: () => unused });
    /** @type {any} */
    this.wasm = new WebAssembly.Instance(module, imports).exports;
    /** @type {number} */
    this.worklet = this.wasm.worklet_new();
    // Nothing allocates from here on, so the memory never grows and these views stay valid.
    const { buffer } = this.wasm.memory;
    const audio = this.wasm.worklet_audio(this.worklet);
    this.channels = [0, 1].map((side) => new Float32Array(buffer, audio + side * BLOCK * 4, BLOCK));
    this.order = new Uint8Array(buffer, this.wasm.worklet_order(this.worklet), order.length);
    this.report = new Uint8Array(buffer, this.wasm.worklet_report(this.worklet));
    this.order.set(order);
    this.wasm.worklet_exchange(this.worklet);
    this.port.onmessage = ({ data }) => this.answer(data);
  }

  /**
   * Takes an order from the page's one buffer, and sends that back with a report in it. So a page that
   * stalls gets no messages, and none pile up.
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  answer(bytes) {
    this.order.set(bytes.subarray(0, this.order.length));
    const used = this.report.subarray(0, this.wasm.worklet_exchange(this.worklet));
    const reply = new Uint8Array(bytes.buffer, 0, used.length);
    reply.set(used);
    this.port.postMessage(reply, [reply.buffer]);
  }

  /**
   * @param {Float32Array[][]} inputs
   * @param {Float32Array[][]} outputs
   * @returns {boolean}
   */
  process(inputs, outputs) {
    for (let side = 0; side < 2; side++) {
      // An input with no source has no channels.
      if (inputs[0].length > side) this.channels[side].set(inputs[0][side]);
      else this.channels[side].fill(0);
    }
    this.wasm.worklet_process(this.worklet);
    for (let side = 0; side < 2; side++) outputs[0][side].set(this.channels[side]);
    return true;
  }
}

registerProcessor("figure-four", FigureFour);
