// Downloads that are slow or fail, and work that takes long.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";

import { FOLDER, blank, follow, hashOf, open, origin, point, settled } from "./browser.js";

const MODULE = "**/agcodes.wasm.gz";

const saying = (page, text) => page.locator("#loading").getByText(text).waitFor();

/** Waits until the paper's example is there, with no trace of the wait. */
async function assertRecovers(page) {
  await page.getByText("The word has arrived with 2 errors").waitFor();
  assert.ok(await page.isHidden("#loading"));
}

test("long work is announced, and a new choice cancels it without the network", async (context) => {
  const page = await blank(context);
  // This worker never finishes the tower, so the test depends on no machine's speed.
  const endless = 'addEventListener("message", ({ data }) => { while (data.request.code.startsWith("tower")); });';
  const body = endless + (await readFile(new URL("js/worker.js", FOLDER)));
  await page.route("**/worker.js", (route) => route.fulfill({ body, contentType: "text/javascript" }));
  await page.goto(origin);
  await settled(page);
  await page.route(`${origin}**`, (route) => route.abort());

  await page.fill("#code", "tower:q=2,level=8,k=50");
  await page.keyboard.press("Enter");
  await page.getByText("Working…").waitFor();
  await page.click(point(1));
  assert.equal(hashOf(page), "#code=tower:q=2,level=8,k=50&damage=0:1,3:2", "the old grid is not the tower's");
  await follow(page, "Klein");
  assert.equal(await page.locator("#grid [data-position]").count(), 23);
  assert.equal(await page.getByText("Working…").count(), 0);
});

test("a slow download is announced, and a choice made meanwhile is the one shown", async (context) => {
  const page = await blank(context);
  const held = new Promise((resolve) => void page.route(MODULE, resolve));
  await page.goto(origin);
  await saying(page, "downloading the decoder");
  await page.getByRole("link", { name: "Klein", exact: true }).click();
  await (await held).continue();
  await settled(page);
  assert.equal(await page.locator("#grid [data-position]").count(), 23);
  assert.ok(await page.isHidden("#loading"));
});

test("a download that fails says why, and is tried again", async (context) => {
  const whole = await readFile(new URL("agcodes.wasm.gz", FOLDER));
  for (const [file, fail, reason] of [
    [MODULE, (route) => route.abort(), /agcodes.wasm.gz.*could not be reached/],
    [MODULE, (route) => route.fulfill({ status: 503 }), /agcodes.wasm.gz.*status 503/],
    [MODULE, (route) => route.fulfill({ body: whole.subarray(0, 100_000) }), /incomplete or damaged/],
    [MODULE, (route) => route.fulfill({ body: "<!doctype html>" }), /incomplete or damaged/],
    ["**/worker.js", (route) => route.abort(), /worker.js.*could not be reached/],
    ["**/grid.js", (route) => route.abort(), /scripts could not be downloaded/],
  ]) {
    const page = await blank(context, { mayLogErrors: true });
    let isDown = true;
    await page.route(file, (route) => (isDown ? fail(route) : route.continue()));
    await page.goto(origin);
    await saying(page, reason);
    isDown = false;
    await assertRecovers(page);
    await page.close();
  }
});

test("a download that stalls is given up, and the button starts it again", async (context) => {
  const page = await blank(context);
  await page.clock.install({ time: 0 });
  // With the clock stopped, only the button can start the second attempt.
  await page.clock.pauseAt(3_600_000);
  const held = new Promise((resolve) => void page.route(MODULE, resolve, { times: 1 }));
  await page.goto(origin);
  await held;
  await page.clock.runFor(20_000);
  await saying(page, "nothing arrived for 20 seconds");
  await page.getByRole("button", { name: "Try again now" }).click();
  await assertRecovers(page);
});

test("a page whose first script never comes says what it waits for", async (context) => {
  const page = await blank(context, { mayLogErrors: true });
  await page.route("**/*.js", (route) => route.abort());
  await page.goto(origin);
  assert.match(await page.innerText("main"), /waiting for its scripts.*reload/);
});

test("a page that is opened from the disk says how to serve it", async (context) => {
  const page = await blank(context);
  await page.goto(new URL("index.html", FOLDER).href);
  assert.match(await page.innerText("main"), /from the disk.*web\/serve\.sh/);
});

test("all that the page loads is under 1 MB", async (context) => {
  const page = await open(context);
  const files = new Set();
  page.context().on("request", (request) => request.url().startsWith(origin) && files.add(request.url()));
  await page.reload();
  await settled(page);
  const sizes = await Promise.all([...files].map(async (url) => (await (await fetch(url)).arrayBuffer()).byteLength));
  assert.ok([...files].some((url) => url.endsWith(".wasm.gz")));
  assert.ok(sizes.reduce((sum, size) => sum + size) < 1e6, String(sizes));
});
