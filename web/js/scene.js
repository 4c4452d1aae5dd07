// The picture that is sent.

/** With three bytes for a pixel, these make 30 blocks of the link code. */
export const WIDTH = 224;
export const HEIGHT = 160;

/**
 * A dish on a hill, and a satellite.
 * @returns {Uint8Array} Red, green and blue for each pixel.
 */
export function drawScene() {
  const pen = new OffscreenCanvas(WIDTH, HEIGHT).getContext("2d");
  if (!pen) {
    throw new Error("This browser cannot draw the picture.");
  }
  const sky = pen.createLinearGradient(0, 0, 0, HEIGHT);
  sky.addColorStop(0, "#2a62b8");
  sky.addColorStop(0.8, "#ffd9a0");

  /** @type {[string | CanvasGradient, string][]} */
  const shapes = [
    [sky, `M0 0h${WIDTH}v${HEIGHT}H0z`],
    ["#fff3c4", "M150 112a22 22 0 1 1 44 0a22 22 0 1 1 -44 0"],
    ["#5b6ea8", "M0 118L38 88L70 112L112 82L160 122L196 104L224 120V160H0z"],
    ["#2f7a4d", "M0 132Q60 110 130 136T224 134V160H0z"],
    ["#39424e", "M46 128L56 96H62L72 128z"],
    ["#f4f6f8", "M40 66Q30 118 88 102z"],
    ["#39424e", "M62 83L77 65L80 68L65 86z"],
    ["#16305e", "M150 20h20v12h-20zM186 20h20v12h-20z"],
    ["#f4f6f8", "M171 16h14v20h-14z"],
  ];
  for (const [fill, path] of shapes) {
    pen.fillStyle = fill;
    pen.fill(new Path2D(path));
  }
  pen.strokeStyle = "#fff";
  pen.lineWidth = 2;
  for (const radius of [24, 44, 64]) {
    pen.beginPath();
    pen.arc(78, 66, radius, -0.7, -0.1);
    pen.stroke();
  }
  return Uint8Array.from(pen.getImageData(0, 0, WIDTH, HEIGHT).data.filter((_, index) => index % 4 < 3));
}
