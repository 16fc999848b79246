import { once } from "node:events";
import { get } from "node:http";
import { basename } from "node:path";
import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { browserDevice, PHONE, see, signIn } from "./support/browser.ts";
import { commandLine } from "./support/cli.ts";
import { folderWith } from "./support/places.ts";

const BUDGET_BYTES = 300_000;

test("a new phone fetches under 300 kB of script to sign in and show the example's work", async () => {
  const walkdown = commandLine(folderWith());
  await walkdown.ok("init", ".", "--example", "plant");
  const server = await walkdown.serve();
  // The service worker stores the rest of the app in the background. What it serves would count as no bytes here.
  const page = await browserDevice({ ...PHONE, serviceWorkers: "block" }).open(server.url);
  await signIn(page, "technician", server.passwords.technician);
  await see(page, "Synced");
  await see(page, "Quarterly service, high-lift pump 2");

  const fetched = await page.evaluate(() => performance.getEntriesByType("resource").map((entry) => entry.toJSON()));
  const scripts = fetched.filter(({ name }) => /\.(m?js|wasm)$/.test(name));
  const asFetched = sum(scripts.map(({ encodedBodySize }) => encodedBodySize));
  const withGzip = sum(await Promise.all(scripts.map(({ name }) => gzippedSize(name))));
  console.log({ asFetched, withGzip, scripts: scripts.map(({ name }) => basename(name)) });

  // React alone has more, so a measurement that misses the scripts cannot pass.
  expect(asFetched).toBeGreaterThan(50_000);
  expect(asFetched).toBeLessThan(withGzip);
  expect(withGzip).toBeLessThan(BUDGET_BYTES);
});

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** What the server sends where Brotli is not asked for, as over plain HTTP. */
async function gzippedSize(url) {
  const [response] = await once(get(url, { headers: { "accept-encoding": "gzip" } }), "response");
  return (await buffer(response)).length;
}
