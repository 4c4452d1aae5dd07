// Runs the library away from the page's own thread, since a long code takes seconds.
// `crates/web/src/lib.rs` describes the buffer through which it is called.

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} agcodes_buffer
 * @property {() => number} agcodes_answer
 */

const GZIP_MAGIC = 0x1f;

async function compile() {
  const response = await fetch(new URL("../agcodes.wasm.gz", import.meta.url));
  if (!response.ok) {
    throw new Error(`agcodes.wasm.gz could not be loaded (${response.status})`);
  }
  let bytes = await response.arrayBuffer();
  // Some servers have the browser unpack it already.
  if (new Uint8Array(bytes)[0] === GZIP_MAGIC) {
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    bytes = await new Response(unpacked).arrayBuffer();
  }
  return WebAssembly.compile(bytes);
}

const compiled = compile();

/** @type {Exports | undefined} */
let library;

/**
 * @param {object} request
 * @param {Uint8Array} bytes
 */
async function call(request, bytes) {
  library ??= /** @type {Exports} */ ((await WebAssembly.instantiate(await compiled)).exports);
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
    self.postMessage(await call(data.request, data.bytes));
  } catch (error) {
    // After a trap, such as running out of memory, the module must start again.
    library = undefined;
    self.postMessage({ error: `The library has stopped: ${error}` });
  }
};
