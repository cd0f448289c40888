// @ts-check
// Reads the user's audio, and hands them files. Nothing here uses the network.

import { RATE_HZ } from "./player.js";

// A file is decoded whole, into 23 MB a minute. `index.html` states both limits.
const MAX_MB = 100;
const MAX_MINUTES = 10;

/**
 * Rejects with the cause, in words that follow the file's name.
 * @param {File} file
 * @returns {Promise<AudioBuffer>}
 */
export async function decode(file) {
  const tooLong = new Error(`it is longer than ${MAX_MINUTES} minutes`);
  if (file.size > MAX_MB * 1e6) throw new Error(`it is larger than ${MAX_MB} MB`);
  if ((await statedSeconds(file)) > MAX_MINUTES * 60) throw tooLong;
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Error("it cannot be opened; is it a folder?");
  });
  const audio = await new OfflineAudioContext(2, 1, RATE_HZ).decodeAudioData(bytes).catch(() => {
    const advice = "Convert it to FLAC, MP3, or a WAV of 16, 24 or 32 bits rather than 64";
    throw new Error(`it is no audio that this browser reads. ${advice}`);
  });
  if (audio.duration > MAX_MINUTES * 60) throw tooLong;
  return audio;
}

/**
 * The length in a file's header, or zero. Hours of speech fit in a small file, and would exhaust the
 * memory before decoding told their length.
 * @param {File} file
 * @returns {Promise<number>}
 */
async function statedSeconds(file) {
  const probe = new Audio(URL.createObjectURL(file));
  await new Promise((resolve) => {
    probe.onloadedmetadata = probe.onerror = resolve;
    // A phone may load nothing until it is asked to play.
    setTimeout(resolve, 3000);
  });
  URL.revokeObjectURL(probe.src);
  return Number.isFinite(probe.duration) ? probe.duration : 0;
}

/**
 * @param {string} name
 * @param {string} text
 */
export function download(name, text) {
  const link = document.createElement("a");
  // For plain text some browsers would add `.txt` to the name.
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(URL.revokeObjectURL, 60_000, link.href);
}
