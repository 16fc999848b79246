import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { at, openWorld, SECRET, secondNode, TWO_CREWS } from "../../../test/access/world.ts";
import { DIALECTS } from "../../../test/support/places.ts";
import { backUp, gate, IMPORT } from "../../../test/support/plant.ts";
import { change } from "../../../test/support/shutdown.ts";
import { openSocket } from "../../../test/support/sockets.ts";
import { dropOldEvents } from "./event-log.ts";

const PLANT = {
  model: `${TWO_CREWS}rights: [{ class: Tag, properties: [SECRET], right: none }]`,
  interfaces: `
interfaces:
  north-orders: { steps: [{ handler: fail }] }
  south-orders: { steps: [{ handler: pass }] }
rights:
  north: { north-orders: display }
  south: { south-orders: display }
`,
  config: {
    handlers: { pass() {}, fail: ({ log }) => log.error("It is locked.") },
    channels: { notes: { subscribe: ["north", "south"], publish: ["north"] }, board: {} },
    limits: { sockets: 3 },
  },
};

const changes = (client) => client.events().map(({ event, data }) => `${event} ${data?.id}`);
const messages = (client) => client.events().map(({ event, data }) => data?.message ?? event);

describe.each(DIALECTS)("on %s", (dialect) => {
  test("a subscriber on another node gets the objects and properties that its user may read, and no others", async () => {
    const { plant, callers } = await openWorld(PLANT, dialect);
    const node = await secondNode(plant);
    const [owner, other, admin] = await Promise.all(
      ["owner", "other", "admin"].map((name) => openSocket(at(node, callers[name]))),
    );
    await owner.subscribe("content");
    await other.subscribe("content");
    await admin.subscribe("content", { classes: ["Panel"] });

    await plant.write([...change("pump", { NOTE: "Leaks" }), ...change("seal", { NOTE: "Worn" })]);
    await expect.poll(() => changes(owner)).toEqual(["changed pump", "changed seal"]);
    expect(owner.events()[0].data.values).toMatchObject({ NOTE: "Leaks" });
    await plant.repository.write((writer) => writer.delete("seal", IMPORT));
    await plant.write(change("panel", { NOTE: "Last" }));

    await expect.poll(() => changes(owner).slice(2)).toEqual(["removed seal"]);
    await expect.poll(() => changes(other)).toEqual(["changed panel"]);
    await expect.poll(() => changes(admin)).toEqual(["removed seal", "changed panel"]);
    await plant.write(change("panel", { PARENT: "north" }));
    await expect.poll(() => changes(other).at(-1)).toBe("removed panel");
    await expect.poll(() => changes(owner).at(-1)).toBe("changed panel");
    expect(JSON.stringify(owner.frames)).not.toContain(SECRET);
  });

  test("the hub tells each status of the messages that the user may display", async () => {
    const { plant, callers } = await openWorld(PLANT, dialect);
    const send = (name) => callers.admin.post(`/api/hub/interfaces/${name}/messages`, {});
    const early = await send("south-orders");
    await expect.poll(async () => (await callers.admin.get(`/api/hub/messages/${early.id}`)).status).toBe("SUCC");
    expect(await plant.sql("select id from channel_events"), "while nobody follows").toEqual([]);

    const [owner, other] = [
      await openSocket(at(await secondNode(plant), callers.owner)),
      await openSocket(callers.other),
    ];
    await owner.subscribe("hub");
    await other.subscribe("hub", { statuses: ["ERROR", "SUCC"] });
    const [south, north] = [await send("south-orders"), await send("north-orders")];
    await expect.poll(() => owner.events().at(-1)?.data.status).toBe("ERROR");
    await callers.admin.post(`/api/hub/messages/${north.id}/acknowledge`);

    await expect
      .poll(() => owner.events().map(({ data }) => [data.id, data.status]))
      .toEqual(["QUEUE", "PEND", "ERROR", "ACK"].map((status) => [north.id, status]));
    expect(owner.events()[2].data).toMatchObject({ interface: "north-orders", error: "It is locked." });
    await expect
      .poll(() => other.events())
      .toMatchObject([{ event: "status", data: { id: south.id, status: "SUCC" } }]);
  });

  test("a subscriber who returns with a cursor misses nothing, or is told of the gap", async () => {
    const { plant, callers } = await openWorld(PLANT, dialect);
    const { restore } = await backUp(plant);
    const first = await openSocket(callers.owner);
    const [{ cursor }, content] = [await first.subscribe("notes"), await first.subscribe("content")];
    await first.ask({ type: "publish", channel: "notes", data: 1 });
    await expect.poll(() => first.events()).toMatchObject([{ event: "message", data: { from: "owner", message: 1 } }]);
    first.socket.close();
    await callers.owner.post("/api/channels/notes", 2);
    const parts = Array.from({ length: 450 }, (_, n) => `part-${n}`);
    await plant.write(parts.map((id) => ({ id, class: "Tag", values: { CODE: id, PARENT: "pump" } })));

    const [notes, objects] = [await openSocket(callers.other), await openSocket(callers.owner)];
    await notes.subscribe("notes", { after: first.events()[0].cursor });
    await objects.subscribe("content", { after: content.cursor });
    await expect.poll(() => messages(notes)).toEqual([2]);
    await expect.poll(() => changes(objects)).toEqual(parts.map((id) => `changed ${id}`));

    await plant.sql("update channel_events set at = 1");
    await dropOldEvents(plant.database);
    expect(await plant.sql("select id from channel_events")).toEqual([]);
    await notes.subscribe("notes", { after: cursor });
    await expect.poll(() => messages(notes)).toEqual([2, "gap"]);

    await restore();
    await expect.poll(() => objects.events().at(-1).event).toBe("gap");
    await expect.poll(() => messages(notes)).toEqual([2, "gap", "gap"]);
    await callers.owner.post("/api/channels/notes", 3);
    await expect.poll(() => messages(notes).at(-1)).toBe(3);
  });
});

test("a subscriber who sees a part hears by hash of what was removed while they were away", async () => {
  const { plant, callers } = await openWorld(PLANT);
  const { cursor } = await (await openSocket(callers.owner)).subscribe("content");
  await plant.repository.write((writer) => writer.delete("seal", IMPORT));

  const back = await openSocket(callers.owner);
  await back.subscribe("content", { after: cursor, hashedRemovals: true });
  const idHash = createHash("sha256").update("seal").digest("hex");
  await expect.poll(() => back.events().map(({ event, data }) => [event, data])).toEqual([["removed", { idHash }]]);
});

test("an event that commits after a later one is still delivered", async () => {
  const { plant, callers } = await openWorld(PLANT, "postgres");
  const client = await openSocket(callers.owner);
  await client.subscribe("notes");
  const [inserted, commit] = [gate(), gate()];
  const slow = plant.database.write(async (tx) => {
    await tx.insertMany("channel_events", [{ channel: "notes", at: Date.now(), data: '{"message":"slow"}' }]);
    inserted.open();
    await commit.opened;
  });
  await inserted.opened;
  await callers.owner.post("/api/channels/notes", '"quick"');
  await expect
    .poll(() => messages(client))
    .toEqual(["quick"])
    .finally(commit.open);
  await slow;
  await expect.poll(() => messages(client)).toEqual(["quick", "slow"]);
});

test("a subscriber who stops reading holds nobody up, and gets everything in order later", async () => {
  const { callers } = await openWorld(PLANT);
  const [slow, quick] = [await openSocket(callers.other), await openSocket(callers.owner)];
  for (const client of [slow, quick]) await client.subscribe("notes");
  slow.socket.pause();
  const numbers = Array.from({ length: 300 }, (_, n) => n);
  for (const n of numbers)
    quick.socket.send(JSON.stringify({ type: "publish", channel: "notes", data: [n, "x".repeat(50_000)] }));
  const received = (client) => messages(client).map(([n]) => n);
  await expect.poll(() => received(quick)).toEqual(numbers);
  expect(received(slow)).toEqual([]);
  slow.socket.resume();
  await expect.poll(() => received(slow)).toEqual(numbers);
});

test("a subscription ends when its user loses the right", async () => {
  const { callers } = await openWorld(PLANT);
  const client = await openSocket(callers.other);
  await client.subscribe("notes");
  await callers.admin.call("PATCH", "/api/users/other", { groups: [] });
  await callers.owner.post("/api/channels/notes", 1);
  await expect.poll(() => client.frames.at(-1)).toMatchObject({ type: "error", channel: "notes", code: "not_found" });
  expect(client.events()).toEqual([]);
});

test("what is not allowed or not well formed is refused, and the socket stays usable", async () => {
  const { callers, server } = await openWorld(PLANT);
  await expect(openSocket({ url: server.url })).rejects.toThrow("401");
  await expect(openSocket(callers.owner, { origin: "http://other.example" })).rejects.toThrow("403");
  await expect(openSocket(await server.as({ name: "t", admin: true, scopes: ["sync"] }))).rejects.toThrow("403");
  const nobody = await openSocket(callers.nobody);
  for (const channel of ["content", "hub", "notes"]) expect((await nobody.subscribe(channel)).code).toBe("not_found");

  const client = await openSocket(callers.other, { origin: server.url });
  client.socket.send("{");
  for (const [frame, code, detail] of [
    [{ type: "publish", channel: "notes", data: 1 }, "forbidden", "other may not publish"],
    [{ type: "publish", channel: "content", data: 1 }, "forbidden", "other may not publish"],
    [{ type: "subscribe", channel: "board" }, "not_found", "board"],
    [{ type: "subscribe", channel: "content", context: "North" }, "no_context", "North"],
    [{ type: "subscribe", channel: "content", classes: ["Tagg"] }, "not_found", 'Did you mean "Tag"?'],
    [{ type: "subscribe", channel: "hub", classes: ["Tag"] }, "invalid_request", "is for the channel content"],
    [{ type: "subscribe", channel: "hub", after: "yesterday" }, "invalid_request", "not a cursor"],
    [{ type: "listen", channel: "hub" }, "invalid_request", "subscribe"],
  ]) {
    expect(await client.ask(frame)).toMatchObject({ type: "error", code, detail: expect.stringContaining(detail) });
  }
  expect(client.frames[0].detail).toContain("not valid JSON");
  expect((await client.subscribe("notes")).type).toBe("subscribed");
});

test("a frame that is too large, a socket too many and a stopping server each close with their code", async () => {
  const { callers, server } = await openWorld(PLANT);
  const clients = [];
  while (clients.length < 4) clients.push(await openSocket(callers.owner));
  expect(await clients[3].closed).toBe(4429);
  clients[0].socket.send("x".repeat(70_000));
  expect(await clients[0].closed).toBe(1009);
  await server.close();
  expect(await clients[1].closed).toBe(1001);
});
