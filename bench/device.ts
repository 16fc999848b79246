// The device's storage, search and lists in Chromium, against RxDB on its Dexie storage.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { build, preview } from "vite";
import findChromium from "../test/support/chromium.ts";
import { median, verdict } from "./support.ts";

const OBJECTS = 100_000;
const ROUNDS = 3;
const ms = (time) => `${time.toFixed(time < 100 ? 2 : 0)} ms`;

export async function device() {
  if (!existsSync("bench/browser/node_modules"))
    execFileSync("npm", ["ci", "--ignore-scripts"], { cwd: "bench/browser", stdio: "inherit" });
  findChromium();
  const folder = mkdtempSync(join(tmpdir(), "walkdown-bench-"));
  const config = {
    configFile: false,
    root: "bench/browser",
    logLevel: "error",
    build: { outDir: join(folder, "page") },
  };
  await build(config);
  // Isolation gives the page a clock that is exact to microseconds.
  const headers = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };
  const server = await preview({ ...config, preview: { host: "127.0.0.1", port: 0, headers } });

  /** Starts a browser on a profile, so that a second visit finds nothing but what is on disk. */
  async function visit(profile, work) {
    const context = await chromium.launchPersistentContext(join(folder, profile), {
      executablePath: process.env.CHROMIUM_PATH,
      args: ["--disable-gpu", "--disable-background-networking", "--disable-component-update"],
      viewport: { width: 390, height: 844 },
    });
    try {
      const page = await context.newPage();
      page.on("pageerror", console.error);
      await page.goto(server.resolvedUrls.local[0]);
      await page.waitForFunction(() => window.bench);
      const protocol = await context.newCDPSession(page);
      const heap = () =>
        protocol
          .send("HeapProfiler.collectGarbage")
          .then(async () => (await protocol.send("Runtime.getHeapUsage")).usedSize);
      return await work(
        (name, ...given) => page.evaluate(([each, all]) => window.bench[each](...all), [name, given]),
        heap,
      );
    } finally {
      await context.close();
    }
  }

  async function measure(size, round) {
    const stored = await visit(`${size}-${round}`, (call) => call("store", size));
    return visit(`${size}-${round}`, async (call, heap) => {
      const empty = await heap();
      const open = await call("open", size);
      const indexing = await call("index");
      const memory = (await heap()) - empty;
      return { ...stored, open, indexing, memory, ...(await call("find")), ...(await call("editAndDraw")) };
    });
  }

  try {
    const [large, small] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      large.push(await measure(OBJECTS, round));
      small.push(await measure(OBJECTS / 10, round));
    }
    const [ours, tenth] = [large, small].map((runs) =>
      Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))])),
    );
    console.log(`  Walkdown: ${JSON.stringify(ours)}\n  at a tenth: ${JSON.stringify(tenth)}`);
    const peer = {
      store: await visit("peer", (call) => call("peerStore", OBJECTS)),
      ...(await visit("peer", async (call) => ({
        open: await call("peerOpen", OBJECTS),
        ...(await call("peerFind")),
      }))),
    };
    if (peer.searchHits !== ours.searchHits || peer.queryHits !== ours.queryHits)
      throw new Error(`RxDB found other objects: ${JSON.stringify(peer)}`);
    report(ours, tenth, peer);
  } finally {
    await server.close();
    rmSync(folder, { recursive: true });
  }
}

function report(ours, tenth, peer) {
  const against = (label, key, atLeast) =>
    verdict(`${label}, ${ms(ours[key])} against RxDB's ${ms(peer[key])}`, peer[key] / ours[key], { atLeast });
  against("first storage", "store", 15);
  against("cold open", "open", 5);
  for (const key of ["search", "query"]) {
    against(key, key, 10);
    verdict(`${key} against a bare scan's ${ms(ours.scan)}`, ours[key] / ours.scan, { atMost: 5 });
  }
  verdict(`the slowest search, ${ms(ours.worstSearch)}, against a bare scan`, ours.worstSearch / ours.scan, {
    atMost: 5,
  });
  verdict(
    `heap, ${(ours.memory / 1e6).toFixed(0)} MB against ${(ours.bytes / 1e6).toFixed(0)} MB of JSON`,
    ours.memory / ours.bytes,
    { atMost: 3 },
  );
  for (const [label, key] of [
    ["one edit", "edit"],
    ["drawing a list", "draw"],
    ["drawing it again after an edit", "redraw"],
  ])
    verdict(`${label}, ${ms(ours[key])} against ${ms(tenth[key])} at a tenth`, ours[key] / tenth[key], { atMost: 2 });
  console.log(`  preparing the search, in the background after opening: ${ms(ours.indexing)}`);
}
