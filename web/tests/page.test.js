// The built page in headless Chromium, served as `serve.sh` serves it. Set CHROMIUM if that is not on PATH.

import assert from "node:assert/strict";
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

let server, origin, browser;

before(async () => {
  const folder = fileURLToPath(new URL("..", import.meta.url));
  const options = ["-u", "-m", "http.server", "--bind", "127.0.0.1", "--directory", folder, "0"];
  server = spawn("python3", options, { stdio: ["ignore", "pipe", "ignore"] });
  const [greeting] = await once(server.stdout, "data");
  origin = `http://127.0.0.1:${/port (\d+)/.exec(greeting)[1]}/`;
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim(),
    args: ["--disable-quic", "--disable-sync"],
  });
});

after(async () => {
  await browser?.close();
  server?.kill();
});

/** A page whose every request and script error is checked when the test ends. */
async function open(context, hash = "", options = {}) {
  const page = await browser.newPage(options);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(origin) || faults.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(origin + hash);
  await settled(page);
  return page;
}

const settled = (page) => page.waitForSelector('body[aria-busy="false"]');

async function click(page, selector) {
  await page.click(selector);
  await settled(page);
}

async function press(page, ...keys) {
  for (const key of keys) {
    await page.keyboard.press(key);
    await settled(page);
  }
}

async function follow(page, name) {
  const link = page.getByRole("link", { name, exact: true });
  await Promise.all([
    page.evaluate(() => new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }))),
    link.click(),
  ]);
  await settled(page);
}

/** The text of each step from the current one to the last. */
async function stepThrough(page) {
  const steps = [await page.innerText("#decoding")];
  while ((await page.getAttribute("#next", "aria-disabled")) === "false") {
    await page.$eval("#next", (button) => button.click());
    await settled(page);
    steps.push(await page.innerText("#decoding"));
  }
  return steps;
}

function assertInOrder(text, parts) {
  for (const part of parts) {
    assert.ok(text.includes(part), `no "${part}" in: ${text}`);
    text = text.slice(text.indexOf(part));
  }
}

const hashOf = (page) => new URL(page.url()).hash;

// Munuera and Olaya-León, §6.5.
test("a word damaged by clicks is decoded with the paper's values", async (context) => {
  const page = await open(context);
  const opening = await page.innerText("#figure");
  await click(page, "#mend");
  assert.match(await page.innerText("#sentence"), /no damage/);
  await click(page, '#grid [data-position="0"]');
  await page.selectOption("#error-value", { label: "α" });
  await click(page, '#grid [data-position="3"]');
  assert.equal(await page.innerText("#figure"), opening);

  const steps = await stepThrough(page);
  assertInOrder(steps.join("\n"), [
    "(0, 0, α, 1, 1, 0, 0, 1)",
    "(α², α, 1, α, 1)",
    "rises at (1, 1) and (2, 2)",
    "Candidate (3, 3)",
    "the entry α²",
    "s₆ = α wins",
    "s₇ = 1 wins",
    "s₈ = 1 wins",
    "(1, 0, 0, α, 0, 0, 0, 0)",
    "y + α²·x",
    "Message found\t(1, 1, 1)",
  ]);
  await click(page, "#back");
  assert.equal(await page.innerText("#decoding"), steps.at(-2));
  const zeros = page.locator("#grid").getByRole("button", { name: "zero of the locator" });
  assert.deepEqual(await zeros.evaluateAll((all) => all.map((zero) => zero.dataset.position)), ["0", "3", "6"]);
});

test("the address holds the whole case", async (context) => {
  const page = await open(context);
  await page.fill("#code", "hermitian:q=2,G=P+3Q");
  await page.fill("#message", "1 2 3 0");
  await press(page, "Enter");
  await click(page, "#tool-erase");
  await click(page, '#grid [data-position="2"]');
  await click(page, "#next");
  assert.equal(hashOf(page), "#code=hermitian:q=2,G=P+3Q&message=1%202%203%200&damage=2:e&step=2");
  const shared = await open(context, hashOf(page));
  assert.equal(await shared.innerText("#lesson"), await page.innerText("#lesson"));
});

test("a mistyped message keeps the damage, and Back returns to the case before", async (context) => {
  const page = await open(context);
  for (const message of ["1 α", "1 α α²"]) {
    await page.fill("#message", message);
    await press(page, "Enter");
  }
  assertInOrder(await page.innerText("#decoding"), ["2 errors", "(1, α, α²)"]);
  await page.fill("#code", "klein:G=12Q");
  await press(page, "Enter");
  await page.goBack();
  await page.getByText("(1, α, α²)").waitFor();
});

test("every ready case ends as its name says", async (context) => {
  const page = await open(context, "#damage=");
  const endings = { "Past the radius": /gives up/, "A wrong codeword": /not the one that was sent/ };
  const names = await page.locator("#choices a").allInnerTexts();
  assert.equal(names.length, 10);
  for (const name of names) {
    await follow(page, name);
    await page.selectOption("#chapter", { index: (await page.locator("#chapter option").count()) - 1 });
    await settled(page);
    assert.match(await page.innerText("#narration"), endings[name] ?? /It is the one that was sent/, name);
  }
  await follow(page, "An outvoted candidate");
  assertInOrder((await stepThrough(page)).join("\n"), ["It is wrong", "2 of 3 votes", "outvoted"]);
  await follow(page, "Past the radius");
  assertInOrder((await stepThrough(page)).join("\n"), ["s₆ = 1 wins", "But the true value is α²"]);
});

test("bad input shows the library's message as text, and the page goes on", async (context) => {
  const page = await open(context, `#code=${encodeURIComponent("<img src=x onerror=alert(1)>:q=2")}`);
  assert.match(await page.innerText("#votes-problem"), /<img/);
  assert.equal(await page.locator("img").count(), 0);
  assert.ok(await page.isHidden("#lesson"));
  for (const [hash, message] of [
    ["#code=link", /4096: the limit is 512/],
    ["#damage=8:1", /position up to 7/],
    ["#damage=1:4", /not in GF\(4\)/],
    ["#message=1,%", /invalid symbol `%`/],
  ]) {
    assert.match(await (await open(context, hash)).innerText("#votes-problem"), message);
  }
  await page.fill("#code", "klein:G=12Q");
  await press(page, "Enter");
  assert.equal(await page.locator("#grid [data-position]").count(), 23);
});

test("the longest code of a trace works", async (context) => {
  const page = await open(context, "#code=hermitian:q=8,k=440&damage=0:1,511:63&step=1e9");
  assert.match(await page.innerText("#sentence"), /It is the one that was sent/);
});

test("the keyboard alone damages a word and steps through it", async (context) => {
  const page = await open(context, "#damage=");
  for (let presses = 0; !(await page.evaluate(() => document.activeElement.closest("#grid"))); presses++) {
    assert.ok(presses < 40);
    await press(page, "Tab");
  }
  await press(page, "Enter", "ArrowRight", "ArrowUp", " ", "Tab", "ArrowRight", "ArrowRight", "ArrowLeft");
  assert.equal(hashOf(page), "#code=hermitian:q=2,G=3Q&damage=0:1,3:1&step=2");
});

test("no view is wider than a phone, and dark mode is dark", async (context) => {
  const options = { viewport: { width: 320, height: 640 }, colorScheme: "dark" };
  for (const hash of ["", "#code=hermitian:q=4,k=40&damage=0:1&step=8&entries=1", "#view=picture"]) {
    const page = await open(context, hash, options);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320, hash);
    const background = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.ok(background.match(/\d+/g).every((channel) => channel < 64), background);
  }
});

test("the link code delivers the picture where Reed-Solomon loses packets", async (context) => {
  const page = await open(context, "#view=picture&rate=0");
  const pictures = () => page.$$eval("canvas", (all) => all.map((canvas) => canvas.toDataURL()));
  const [clean, ...others] = await pictures();
  assert.deepEqual(others, [clean, clean]);
  const isClean = async () => (await pictures()).map((picture) => picture === clean);
  for (const [name, expected] of [
    ["Scattered errors", [false, true, false]],
    ["Too many", [false, false, false]],
    ["Bursts", [false, true, false]],
    ["Long bursts, interleaved", [false, false, true]],
  ]) {
    await follow(page, name);
    assert.deepEqual(await isClean(), expected, name);
    const captions = await page.locator("figcaption").allInnerTexts();
    assert.deepEqual(captions.map((caption) => caption.startsWith("All")), expected, name);
  }
});

test("all that the page loads is under 1 MB", async (context) => {
  const page = await open(context);
  const files = new Set();
  page.context().on("request", (request) => files.add(request.url()));
  await page.reload();
  await settled(page);
  const sizes = await Promise.all([...files].map(async (url) => (await (await fetch(url)).arrayBuffer()).byteLength));
  assert.ok([...files].some((url) => url.endsWith(".wasm.gz")));
  assert.ok(sizes.reduce((sum, size) => sum + size) < 1e6, String(sizes));
});
