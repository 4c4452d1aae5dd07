// What is said about the three pictures. Each count is of the picture's bytes, so that they can be compared.

/**
 * @typedef {object} Delivery What one code has made of the picture.
 * @property {number} blockLength The bytes of a codeword.
 * @property {number} radius The errors that a block can have and still be corrected.
 * @property {number} blocks
 * @property {number} lostBlocks The blocks that were not decoded, or were decoded wrongly.
 * @property {number} lostBytes The bytes of the picture in those blocks.
 * @property {number} mostErrors The errors in the worst block.
 */

/** @param {number} number */
const figure = (number) => number.toLocaleString("en");

/**
 * @param {number} count
 * @param {number} total
 * @param {"wrong" | "lost"} fate
 */
export function bytesCaption(count, total, fate) {
  if (count === 0) {
    return `All ${figure(total)} bytes are right.`;
  }
  const share = (100 * count) / total;
  // A small share keeps two digits, and a large one is not rounded up to the whole.
  const percent = share < 1 ? share.toPrecision(2) : (count < total ? Math.min(share, 99.9) : share).toFixed(1);
  return `${figure(count)} of ${figure(total)} bytes ${count === 1 ? "is" : "are"} ${fate} (${percent}%).`;
}

/** @param {Delivery} delivery */
export function blocksCaption({ blockLength, radius, blocks, lostBlocks, mostErrors }) {
  return (
    `${lostBlocks} of ${blocks} blocks failed. The code corrects ${radius} errors in a block of ` +
    `${figure(blockLength)} bytes, and the worst block had ${figure(mostErrors)}.`
  );
}

/**
 * @param {Delivery} link
 * @param {Delivery} reedSolomon
 */
export function comparison(link, reedSolomon) {
  if (link.lostBytes === reedSolomon.lostBytes) {
    const outcome = link.lostBytes === 0 ? "neither code loses anything" : "both codes lose the same amount";
    return `With this noise ${outcome}.`;
  }
  const amount = link.lostBytes < reedSolomon.lostBytes ? "less" : "more";
  return `With this noise the link code loses ${amount} than Reed-Solomon.`;
}
