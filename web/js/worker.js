// Runs the library away from the page's own thread, since a long code takes seconds.
// `crates/web/src/lib.rs` describes the buffer through which it is called.
// The page starts this script from a copy in memory, so it can import nothing.

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} agcodes_buffer
 * @property {() => number} agcodes_answer
 */

/** @type {Exports | undefined} */
let library;

/** @param {{ module: WebAssembly.Module, request: object, bytes: Uint8Array }} question */
async function call({ module, request, bytes }) {
  library ??= /** @type {Exports} */ ((await WebAssembly.instantiate(module)).exports);
  const { memory, agcodes_buffer, agcodes_answer } = library;
  /** Any call may move the memory, so each view is made anew. @param {number} length */
  const buffer = (length) => {
    const start = agcodes_buffer(length) >>> 0;
    return new Uint8Array(memory.buffer, start, length);
  };
  const line = new TextEncoder().encode(`${JSON.stringify(request)}\n`);
  const room = buffer(line.length + bytes.length);
  room.set(line);
  room.set(bytes, line.length);

  const reply = buffer(agcodes_answer());
  const end = reply.indexOf("\n".charCodeAt(0));
  const json = JSON.parse(new TextDecoder().decode(reply.subarray(0, end)));
  return { ...json, bytes: reply.slice(end + 1) };
}

self.onmessage = async ({ data }) => {
  try {
    self.postMessage(await call(data));
  } catch (error) {
    self.postMessage({ error: `The library has stopped: ${error}` });
  }
};
