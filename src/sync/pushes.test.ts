import { describe, expect, onTestFinished, test } from "vitest";
import { DIALECTS } from "../../test/support/places.ts";
import { testPlant } from "../../test/support/plant.ts";
import { change, shutdownModel, WORKS } from "../../test/support/shutdown.ts";

const PUBLISHING = `contexts:
  Field: { groups: [technicians], views: [Plant], branches: [] }
  Jobs: { application: Shutdown, groups: [fitters] }
rights: [{ users: [ann], class: Tag, where: { CODE: blade }, right: none }]`;

async function start(dialect) {
  const plant = await testPlant(dialect, { model: shutdownModel(PUBLISHING), objects: WORKS });
  const server = await plant.serve();
  const send = (kind, more) => server.api.post("/api/pushes", { kind, ...more });
  return { plant, server, send, ann: await server.connect({ name: "ann", groups: ["technicians"] }) };
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test("a push reaches the devices that meet all of its criteria, once", async () => {
    const { plant, server, send, ann } = await start(dialect);
    const bob = await server.connect({ name: "bob", groups: ["fitters"] });
    const criteria = {
      all: undefined,
      user: { users: ["Ann"] },
      group: { groups: ["fitters"] },
      device: { devices: [bob.id] },
      application: { application: "Shutdown" },
      context: { context: "Field" },
      near: { near: { latitude: 48.2, longitude: 16.37, metres: 500 } },
      far: { near: { latitude: 48.21, longitude: 16.37, metres: 500 } },
      both: { users: ["ann"], context: "Jobs" },
    };
    for (const [message, each] of Object.entries(criteria)) await send("content", { message, criteria: each });
    await send("content", { message: "object", object: "blade" });
    const { id } = await send("content", { message: "expired" });
    await plant.sql(`update pushes set expires_at = 1 where id = ${id}`);

    const got = async (device, options) =>
      (await device.takePushes(options)).map(({ push, error }) => error ?? push.message);
    expect(await got(ann, { position: { latitude: 48.201, longitude: 16.371 } })).toEqual([
      "all",
      "user",
      "context",
      "near",
    ]);
    expect(await got(bob)).toEqual(["all", "group", "device", "application", "object"]);
    expect([await got(ann), await got(bob)]).toEqual([[], []]);
    await expect(send("model", { criteria: { context: "Feld" } })).rejects.toThrow("Did you mean");
    const api = await server.as({ name: "ann", groups: ["technicians"] });
    for (const [method, path] of [
      ["POST", "pushes"],
      ["GET", "pushes"],
      ["GET", "devices"],
      ["DELETE", "objects/seal"],
    ]) {
      expect((await api.call(method, `/api/${path}`, method === "POST" ? { kind: "model" } : undefined)).status).toBe(
        403,
      );
    }
  });

  test("the event stream tells of content and of pushes, and does not keep the server from stopping", async () => {
    const { plant, server, send } = await start(dialect);
    const stop = new AbortController();
    onTestFinished(() => stop.abort());
    const { body } = await fetch(`${server.url}/api/sync/events`, {
      headers: { authorization: `Bearer ${server.api.token}` },
      signal: stop.signal,
    });
    const reader = body.pipeThrough(new TextDecoderStream()).getReader();
    const next = async () => (await reader.read()).value;
    expect(await next()).toBe("data: ready\n\n");
    await plant.write(change("pump", { NOTE: "x" }));
    expect(await next()).toBe("data: content\n\n");
    await send("model");
    expect(await next()).toBe("data: push\n\n");
    await server.close();
  });
});

test.each(["automatic", "manual", "offline"])(
  "a content push in %s mode updates, and keeps unsent changes",
  async (mode) => {
    const { plant, send, ann } = await start("sqlite");
    await ann.setMode(mode);
    await ann.setValue("site", "NOTE", "unsent");
    await plant.write(change("site", { NAME: "New" }));
    await send("content");
    await ann.takePushes();
    expect([ann.object("site").values, ann.unsent().length, ann.mode]).toMatchObject([
      { NAME: "New", NOTE: "unsent" },
      1,
      mode,
    ]);
    await send("content", { object: "pump" });
    await ann.takePushes();
    expect([ann.object("seal").id, ann.branchState("seal").state]).toEqual(["seal", "ready"]);
  },
);

test("a model push sends first in automatic mode; otherwise it fails, and only it comes again until it succeeds", async () => {
  const { plant, send, ann } = await start("sqlite");
  await ann.setValue("site", "NOTE", "one");
  await send("model");
  expect([await ann.takePushes(), ann.unsent()]).toMatchObject([[{ error: undefined }], []]);

  await ann.setMode("manual");
  await ann.setValue("site", "NOTE", "two");
  await send("content");
  await ann.takePushes();
  await plant.release(shutdownModel(PUBLISHING).replace("name: Works", "name: Renamed"));
  const { id } = await send("model");
  expect(await ann.takePushes()).toMatchObject([{ push: { id }, error: expect.stringContaining("Send or revert") }]);
  await send("content");
  expect((await ann.takePushes()).map(({ push, error }) => [push.kind, !!error])).toEqual([
    ["model", true],
    ["content", false],
  ]);
  await ann.sync();
  expect([await ann.takePushes(), ann.mode, ann.graph.model.definition.name]).toMatchObject([
    [{ push: { id }, error: undefined }],
    "automatic",
    "Renamed",
  ]);
  expect(await ann.takePushes()).toEqual([]);
});

test.each([
  ["automatic", undefined, "sent"],
  ["manual", true, "sent"],
  ["manual", false, undefined],
  ["offline", true, "sent"],
])("a maintenance push in %s mode, answered %s, ends offline", async (mode, answer, stored) => {
  const { plant, send, ann } = await start("sqlite");
  await ann.setMode(mode);
  await ann.setValue("site", "NOTE", "sent");
  await send("maintenance");
  const asked = [];
  await ann.takePushes({ askToSend: async () => asked.push(1) && answer });
  expect([ann.mode, asked.length, (await plant.valuesOf("site")).NOTE]).toEqual([
    "offline",
    mode === "automatic" ? 0 : 1,
    stored,
  ]);
});

test("a maintenance that has ended reaches nobody, and a device that came later gets no model push", async () => {
  const { server, send, ann } = await start("sqlite");
  await send("maintenance");
  await send("model");
  expect((await ann.takePushes()).map(({ push }) => push.kind)).toEqual(["model"]);
  expect(await (await server.connect({ name: "bob", groups: ["fitters"] })).takePushes()).toEqual([]);
  await expect(send("content", { criteria: { users: ["anne"] } })).rejects.toThrow("Did you mean");
});
