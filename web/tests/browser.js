// What the tests share: the built page in headless Chromium, served as `serve.sh` serves it.
// Set CHROMIUM if the browser is not on PATH.

import assert from "node:assert/strict";
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { after, before } from "node:test";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

/** Only a test that fails waits this long. */
const TIMEOUT_MS = 120_000;

export const FOLDER = new URL("..", import.meta.url);
export let origin;
let server, browser;

before(async () => {
  const folder = fileURLToPath(FOLDER);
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

/** An empty page whose requests and script errors are checked when the test ends. */
export async function blank(context, { mayLogErrors = false, ...options } = {}) {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(TIMEOUT_MS);
  const faults = [];
  const isOwn = (url) => [origin, `blob:${origin}`, FOLDER.href].some((start) => url.startsWith(start));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && !mayLogErrors && faults.push(message.text()));
  page.on("request", (request) => isOwn(request.url()) || faults.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  return page;
}

/** The playground at this address, once it shows its answer. */
export async function open(context, hash = "", options = {}) {
  const page = await blank(context, options);
  await page.goto(origin + hash);
  await settled(page);
  return page;
}

export const settled = (page) => page.waitForSelector('body[aria-busy="false"]');

export async function click(page, selector) {
  await page.click(selector);
  await settled(page);
}

export async function press(page, ...keys) {
  for (const key of keys) {
    await page.keyboard.press(key);
    await settled(page);
  }
}

export async function follow(page, name) {
  await page.getByRole("link", { name, exact: true }).click();
  await settled(page);
}

/** Does something that changes the address from outside the page, and waits for the answer. */
async function navigate(page, action, argument) {
  await page.evaluate(() => {
    window.hasNavigated = false;
    addEventListener("hashchange", () => (window.hasNavigated = true), { once: true });
  });
  await page.evaluate(action, argument);
  await page.waitForFunction(() => window.hasNavigated);
  await settled(page);
}

export const goBack = (page) => navigate(page, () => history.back());
export const goForward = (page) => navigate(page, () => history.forward());
export const goTo = (page, hash) => navigate(page, (target) => void (location.hash = target), hash);

/** Types into the fields, given by their ids, and presses Show. */
export async function show(page, texts = {}) {
  for (const [id, text] of Object.entries(texts)) {
    await page.fill(`#${id}`, text);
  }
  await click(page, "#case button");
}

export const point = (position) => `#grid [data-position="${position}"]`;

/** The text of each step from the current one to the last. */
export async function stepThrough(page) {
  const steps = [await page.innerText("#decoding")];
  while ((await page.getAttribute("#next", "aria-disabled")) === "false") {
    await page.$eval("#next", (button) => button.click());
    await settled(page);
    steps.push(await page.innerText("#decoding"));
  }
  return steps;
}

export function assertInOrder(text, parts) {
  for (const part of parts) {
    assert.ok(text.includes(part), `no "${part}" in: ${text}`);
    text = text.slice(text.indexOf(part));
  }
}

export const hashOf = (page) => new URL(page.url()).hash;
