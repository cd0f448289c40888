// Runs before the page. It records the effect's input beside all that reaches the speakers.
window.tap = { blocks: [], contexts: 0, lateSeconds: 0 };
const RECORDER = `let blocks = 0, isConnected = false, engineStart;
registerProcessor("tap", class extends AudioWorkletProcessor {
  process([input, output]) {
    isConnected = output.length > 0;
    if (blocks++ === engineStart) this.port.postMessage(engineStart);
    const block = new Float32Array(4 * 128);
    [input[0], input[1], output[0], output[1]].forEach((channel, n) => channel && block.set(channel, n * 128));
    this.port.postMessage(block, [block.buffer]);
    return true;
  }
});
// The browser starts the engine and the loop when it likes, so note the engine's first block.
// Chromium also runs a node that is not connected yet, unheard and after the tap, so the engine waits.
const register = registerProcessor;
globalThis.registerProcessor = (name, Effect) => register(name, class extends Effect {
  process(inputs, outputs) {
    if (!isConnected) return true;
    engineStart ??= blocks;
    return super.process(inputs, outputs);
  }
});`;

const Context = AudioContext;
window.AudioContext = class extends Context {
  constructor(options) {
    super(options);
    tap.contexts++;
    const add = this.audioWorklet.addModule.bind(this.audioWorklet);
    this.audioWorklet.addModule = async (url) => {
      await add(URL.createObjectURL(new Blob([RECORDER], { type: "text/javascript" })));
      await add(url);
      tap.node = new AudioWorkletNode(this, "tap", { numberOfInputs: 2, channelCountMode: "explicit" });
      tap.node.port.onmessage = ({ data }) => (data.length ? tap.blocks.push(data) : (tap.engineStart = data));
      connect.call(tap.node, this.destination);
    };
  }
};

const connect = AudioNode.prototype.connect;
AudioNode.prototype.connect = function (target) {
  // As on a busy machine, the page can be held up between making a node and connecting it.
  const end = performance.now() + 1000 * tap.lateSeconds;
  while (performance.now() < end);
  connect.call(this, tap.node, 0, target instanceof AudioDestinationNode ? 1 : 0);
  return connect.call(this, target);
};

// As on a busy machine, the loop can be made to start long after the engine.
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function (seconds) {
  start.call(this, tap.lateSeconds ? this.context.currentTime + tap.lateSeconds : seconds);
};

tap.read = (from, to) =>
  new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1]);
    reader.readAsDataURL(new Blob(tap.blocks.slice(from, to)));
  });
