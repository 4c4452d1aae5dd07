// The view of a picture after a noisy channel, with no code, the link code and Reed-Solomon.

/** @import { State } from "./address.js" */
/** @import { Store, View } from "./page.js" */

import { ask } from "./library.js";
import { element, within } from "./page.js";
import { HEIGHT, WIDTH, drawScene } from "./scene.js";

/**
 * @typedef {object} Delivery What one code has made of the picture.
 * @property {number} packetLen The bytes of the picture in a packet.
 * @property {number} packets
 * @property {number[]} lost The indices of those that were not decoded, or wrongly.
 */

/**
 * @typedef {object} Outcome
 * @property {number} sent
 * @property {number} wrong
 * @property {Delivery[]} codes
 * @property {Uint8Array} bytes The three pictures.
 */

const BYTES = 3 * WIDTH * HEIGHT;
const LONGEST_BURST = 4096;

/**
 * @param {Store} store
 * @returns {View}
 */
export function pictureView(store) {
  const burst = element("burst", HTMLSelectElement);
  const rate = element("rate", HTMLInputElement);
  const interleaved = element("interleaved", HTMLInputElement);
  const pictures = element("pictures", HTMLElement);
  /** @type {Uint8Array | undefined} */
  let scene;

  /** @param {State} state */
  const channel = (state) => ({
    burst: Math.round(within(state.burst, 1, LONGEST_BURST)),
    percent: within(state.rate, 0, Number(rate.max)),
    seed: Math.round(within(state.seed, 1, 2 ** 32)),
    interleaved: state.interleaved === "1",
  });

  burst.onchange = () => store.change({ burst: burst.value });
  rate.oninput = () => store.change({ rate: rate.value });
  interleaved.onchange = () => store.change({ interleaved: interleaved.checked ? "1" : "0" });
  element("reseed", HTMLElement).onclick = () => store.change({ seed: String(channel(store.get()).seed + 1) });
  element("channel", HTMLElement).onsubmit = (event) => event.preventDefault();

  /** @param {Outcome} outcome */
  function showAnswer({ sent, wrong, codes, bytes }) {
    pictures.hidden = false;
    const captions = [`${percent(wrong / sent)} of the bytes are wrong`, ...codes.map(verdict)];
    pictures.querySelectorAll("figcaption").forEach((caption, index) => (caption.textContent = captions[index]));
    pictures.querySelectorAll("canvas").forEach((canvas, index) => {
      paint(canvas, bytes.subarray(index * BYTES, (index + 1) * BYTES), codes[index - 1]);
    });
  }

  return {
    root: element("picture-view", HTMLElement),
    problem: element("picture-problem", HTMLElement),
    hideAnswer: () => (pictures.hidden = true),

    showControls(state) {
      const shown = channel(state);
      if (![...burst.options].some((option) => Number(option.value) === shown.burst)) {
        burst.add(new Option(`Bursts of ${shown.burst} bytes`, String(shown.burst)));
      }
      burst.value = String(shown.burst);
      rate.value = String(shown.percent);
      element("rate-text", HTMLElement).textContent = `${shown.percent}%`;
      interleaved.checked = shown.interleaved;
    },

    async prepare(state) {
      const { percent: wanted, ...rest } = channel(state);
      scene ??= drawScene();
      /** @type {Outcome} */
      const outcome = await ask({ view: "picture", rate: wanted / 100, ...rest }, scene);
      return () => showAnswer(outcome);
    },
  };
}

/** @param {number} share */
function percent(share) {
  return `${(100 * share).toFixed(1)}%`;
}

/** @param {Delivery} delivery */
function verdict({ packets, lost }) {
  return lost.length === 0
    ? `All ${packets} packets are right`
    : `Lost: ${lost.length} of ${packets} packets (${percent(lost.length / packets)})`;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Uint8Array} colours
 * @param {Delivery | undefined} delivery
 */
function paint(canvas, colours, delivery) {
  const image = new ImageData(WIDTH, HEIGHT);
  const lost = new Set(delivery?.lost);
  /** @param {number} byte */
  const isLost = (byte) => delivery !== undefined && lost.has(Math.floor(byte / delivery.packetLen));
  for (let pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
    const stripe = ((pixel % WIDTH) + Math.floor(pixel / WIDTH)) % 8 < 4 ? 0 : 255;
    const isStriped = isLost(3 * pixel) || isLost(3 * pixel + 2);
    image.data.set(isStriped ? [stripe, stripe, stripe] : colours.subarray(3 * pixel, 3 * pixel + 3), 4 * pixel);
    image.data[4 * pixel + 3] = 255;
  }
  [canvas.width, canvas.height] = [WIDTH, HEIGHT];
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}
