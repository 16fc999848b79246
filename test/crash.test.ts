import { execFile } from "node:child_process";
import { describe, expect, test } from "vitest";
import { acknowledge } from "../src/hub/actions.ts";
import { Worker } from "../src/hub/engine/worker.ts";
import { enqueueOne } from "../src/hub/enqueue.ts";
import { showMessage } from "../src/hub/monitor/detail.ts";
import { toPayload } from "../src/hub/payload/parse.ts";
import { commandLine } from "./support/cli.ts";
import { CRASH_CODE } from "./support/crash-code.js";
import { httpTarget } from "./support/http.ts";
import { DIALECTS, environmentFor, folderWith } from "./support/places.ts";
import { ADMIN, testPlant } from "./support/plant.ts";

/** Resolves to the point at which it died, or to undefined when it got through. */
function runDoomedWorker(plant, point) {
  const args = ["test/support/doomed-worker.js", plant.directory, String(point)];
  return new Promise((resolve, reject) => {
    execFile(process.execPath, args, { env: { ...process.env, ...plant.environment } }, (error, stdout) => {
      if (error && error.signal !== "SIGKILL") reject(error);
      else resolve(error ? stdout : undefined);
    });
  });
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test("kill -9 at every point from claim to commit: each step has its effect once, or stops and says why", {
    timeout: 900_000,
  }, async () => {
    const target = await httpTarget();
    const interfaces = `
interfaces:
  job:
    queue: { key: ONE }
    steps:
      - handler: first
      - http: { url: "${target.url}/keyed" }
      - http: { url: "${target.url}/blind", idempotent: false }
      - handler: last`;
    const plant = await testPlant(dialect, { interfaces, config: CRASH_CODE });
    await plant.sql("create table effects (point integer, step text)");
    const { hub, database } = plant;
    const deaths = [];

    for (let point = 1; ; point++) {
      const message = { definition: hub.definition.interfaces.get("job"), payload: toPayload({ point }), user: "test" };
      const { id } = await database.write((tx) => enqueueOne(tx, message));
      const death = await runDoomedWorker(plant, point);
      if (death === undefined) break;

      // The next test waits for a lease to run out. Here that would only add seconds to each point.
      await plant.sql("delete from hub_workers");
      const survivor = new Worker(hub, (error) => expect.soft(error).toBeUndefined());
      await survivor.start();
      await expect
        .poll(async () => (await showMessage(hub, ADMIN, id)).status, { interval: 10, message: death })
        .toMatch(/SUCC|ERROR/);
      await survivor.stop();

      const { status, outcomeUnknown } = await showMessage(hub, ADMIN, id);
      const calls = (path) => target.requests.filter(({ url, body }) => url === path && body.point === point);
      const effects = (await plant.sql(`select step from effects where point = ${point} order by step`)).map(
        ({ step }) => step,
      );
      const seen = {
        effects,
        keys: new Set(calls("/keyed").map(({ key }) => key)).size,
        blind: calls("/blind").length,
        outcomeUnknown,
      };
      expect(seen, `point ${point}: ${death}`).toEqual(
        status === "SUCC"
          ? { effects: ["first", "last"], keys: 1, blind: 1, outcomeUnknown: false }
          : { effects: ["first"], keys: 1, blind: expect.toBeOneOf([0, 1]), outcomeUnknown: true },
      );
      if (status === "ERROR") await acknowledge(hub, ADMIN, id);
      deaths.push(`${death}: ${status}, ${calls("/keyed").length} keyed`);
    }

    expect(deaths).toEqual(
      expect.arrayContaining([
        "after /keyed: SUCC, 2 keyed",
        "after /blind: ERROR, 1 keyed",
        "after commit: SUCC, 1 keyed",
      ]),
    );
    expect(deaths.length).toBeGreaterThan(30);
  });

  test("when a server is killed, another takes its message up by itself, under the same key", async () => {
    const target = await httpTarget(() => (target.requests.length === 1 ? new Promise(() => {}) : 200));
    const folder = folderWith({
      "interfaces.yaml": `interfaces: { job: { steps: [{ http: { url: "${target.url}" } }] } }`,
    });
    const walkdown = commandLine(folder, await environmentFor(dialect));
    const doomed = await walkdown.serve();
    const { id } = await (await walkdown.adminApi(doomed.url)).post("/api/hub/interfaces/job/messages", {});
    await expect.poll(() => target.requests.length).toBe(1);

    const api = await walkdown.adminApi((await walkdown.serve()).url);
    expect(await api.get(`/api/hub/messages/${id}`), "a living server keeps its message").toMatchObject({
      status: "PEND",
      runs: 1,
    });
    await doomed.stop("SIGKILL");
    await expect.poll(() => api.get(`/api/hub/messages/${id}`)).toMatchObject({ status: "SUCC", runs: 2 });
    expect(target.requests[1].key).toBe(target.requests[0].key);
  });
});
