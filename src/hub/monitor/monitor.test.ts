import { describe, expect, test } from "vitest";
import { httpTarget } from "../../../test/support/http.ts";
import { logOf, testHub } from "../../../test/support/hub.ts";
import { DIALECTS } from "../../../test/support/places.ts";

const INTERFACES = `
interfaces:
  orders:
    index: { order: header-id, note: { path: header-note, optional: true }, size: {} }
    indexMapper: size
    multiIndex:
      - { base: items, fields: { material: material, plant: plant } }
      - { mapper: serials, fields: { serial: {} } }
    queue: { key: "O_{order}" }
    steps: [{ handler: note }]
  secret: { index: { order: header-id }, queue: { key: "O_{order}" }, steps: [{ handler: note }] }
rights:
  viewers: { orders: display }
  restarters: { "ord*": [display, restart] }
  operators: { "+rders": [display, change] }
  senders: { orders: send }`;

const mappers = {
  size: ({ items = [] }) => ({ size: items.length }),
  serials: ({ items = [] }) => items.flatMap(({ serials = [] }) => serials.map((serial) => ({ serial }))),
};
const order = (id, more) => ({ name: `order ${id}`, header: { id, ...more?.header }, items: more?.items });

describe.each(DIALECTS)("on %s", (dialect) => {
  test("messages are found by index, multi-index, status, time, cause and log text, and come in pages", async () => {
    const hub = await testHub(dialect, INTERFACES, { mappers });
    hub.failing.add("order Ärger_1");
    const items = [{ material: "000456", plant: "A", serials: ["S1", "S2"] }, { material: "789", plant: "B" }, {}];
    const a = await hub.send("orders", order("0004711", { items, header: { note: "50%" } }));
    const b = await hub.send("orders", order("4712", { items: [{ material: "456", plant: "B" }] }));
    await hub.reaches(b, "SUCC");
    const c = await hub.send("secret", order("Ärger_1"));
    const { createdAt } = await hub.reaches(c, "ERROR");

    const searches = {
      "field.order=4711": [a],
      "field.order=471*": [b, a],
      "field.order=ärger_1": [c],
      "field.order=4_1*": [],
      "field.note=*%25": [a],
      "field.size=3": [a],
      "field.material=456": [b, a],
      "field.material=456&field.plant=B": [b],
      "field.material=789&field.serial=s2&field.order=4711": [a],
      "field.order=*&interface=orders&status=SUCC&limit=1&field.size=*": [b],
      "field.order=*&text=nothing&limit=1": [],
      "status=ERROR,ACK": [c],
      "interface=orders&status=SUCC": [b, a],
      "interface=&status=": [c, b, a],
      "text=äRGER_1 IS": [c],
      "text=%25": [],
      "cause=M3/897": [c],
      [`from=${createdAt}`]: [c],
      [`to=${createdAt}`]: [b, a],
      [`limit=1&cursor=${(await hub.api.get("/api/hub/messages?limit=1")).next}`]: [b],
    };
    for (const [query, ids] of Object.entries(searches))
      expect(
        (await hub.search(query)).map(({ id }) => id),
        query,
      ).toEqual(ids);
    expect((await hub.api.call("GET", "/api/hub/messages?status=EROR")).body.detail).toContain('Did you mean "ERROR"?');
  });

  test("the overview counts traffic and groups failures by cause", async () => {
    const hub = await testHub(dialect, INTERFACES, { mappers });
    hub.failing.add("order 1").add("order 2");
    for (const [id, status] of [
      [1, "ERROR"],
      [2, "ERROR"],
      [3, "SUCC"],
      [1, "QUEUE"],
      [undefined, "ERROR"],
    ]) {
      await hub.reaches(await hub.send("orders", order(id)), status);
    }
    const { interfaces, failures } = await hub.api.get("/api/hub/overview");
    const total = (kind) => interfaces[0].traffic.reduce((sum, point) => sum + point[kind], 0);
    expect(interfaces).toMatchObject([
      { name: "orders", open: { ERROR: 3, QUEUE: 1 } },
      { name: "secret", lastMessageAt: null },
    ]);
    expect([interfaces[0].traffic.length, total("succeeded"), total("failed")]).toEqual([24, 1, 2]);
    expect(failures).toMatchObject([
      { cause: "M3/897", count: 2, error: "order 2 is locked" },
      { cause: "HUB/010", count: 1 },
    ]);
  });

  test("rights hold per interface and activity on every route, and the log says who acted", async () => {
    const hub = await testHub(dialect, INTERFACES, { mappers });
    hub.failing.add("order 1").add("order 2");
    const [hidden, behind, open] = [
      await hub.send("secret", order(1)),
      await hub.send("orders", order(1)),
      await hub.send("orders", order(2)),
    ];
    const gap = await hub.send("secret", order(2));
    for (const id of [hidden, open]) await hub.reaches(id, "ERROR");
    const [viewer, restarter, operator, sender] = await Promise.all(
      ["viewers", "restarters", "operators", "senders"].map((group) => hub.as({ name: group, groups: [group] })),
    );
    const status = async (api, method, path) =>
      (await api.call(method, `/api/hub/${path}`, method === "POST" ? { payload: order(2), ...order(9) } : undefined))
        .status;

    for (const path of [`messages/${hidden}`, `messages/${hidden}/payload`, `trace?message=${hidden}`])
      expect(await status(operator, "GET", path)).toBe(404);
    for (const action of ["restart", "acknowledge", "cancel", "copy", "edit", "check"]) {
      expect([
        await status(operator, "POST", `messages/${hidden}/${action}`),
        await status(viewer, "POST", `messages/${open}/${action}`),
      ]).toEqual([404, 403]);
    }
    const seen = JSON.stringify(
      await Promise.all(
        ["messages", "interfaces", "overview", "queues", `messages/${behind}`].map((path) =>
          viewer.get(`/api/hub/${path}`),
        ),
      ),
    );
    expect(seen).toContain("a message of another interface");
    for (const leak of ["secret", "order 1 is locked", `"id":${gap},`]) expect(seen).not.toContain(leak);
    expect((await sender.get("/api/hub/messages")).items).toEqual([]);
    expect((await sender.call("POST", "/api/hub/interfaces/secrets/messages", {})).body.detail).toMatch(
      /Choose from: orders.$/,
    );
    expect([
      await status(operator, "POST", "interfaces/orders/messages"),
      await status(sender, "POST", "interfaces/secret/messages"),
      await status(sender, "POST", "interfaces/orders/messages"),
    ]).toEqual([403, 403, 200]);
    expect((await viewer.post("/api/hub/bulk", { action: "acknowledge", filter: {} })).done).toEqual([]);
    expect((await operator.call("POST", "/api/hub/archive", { olderThan: "0s" })).status).toBe(403);

    expect((await restarter.get(`/api/hub/messages/${open}`)).actions).toEqual(["restart"]);
    expect([
      await status(restarter, "POST", `messages/${open}/acknowledge`),
      await status(restarter, "POST", `messages/${open}/restart`),
    ]).toEqual([403, 200]);
    await hub.reaches(open, { status: "ERROR", runs: 2, createdBy: "admin", changedBy: "restarters" });
    await operator.post(`/api/hub/messages/${open}/acknowledge`);
    expect(logOf(await hub.message(open))).toMatch(/Restarted by restarters.*Acknowledged by operators/s);
  });

  test("a bulk restart can be previewed, limited and paced, and keeps queue order", async () => {
    const hub = await testHub(dialect, INTERFACES, { mappers });
    const heads = [];
    for (const id of [1, 2, 3]) {
      hub.failing.add(`order ${id}`);
      heads.push(await hub.send("orders", order(id)));
      await hub.reaches(heads.at(-1), "ERROR");
    }
    const follower = await hub.send("orders", { ...order(1), name: "follower" });
    hub.failing.clear();

    const request = { action: "restart", filter: { interface: ["orders"] }, limit: 2, pace: "300ms" };
    expect(await hub.api.post("/api/hub/bulk/preview", request)).toMatchObject({
      ids: heads.slice(0, 2),
      more: true,
      skipped: [{ reason: "in QUEUE", count: 1 }],
    });
    expect((await hub.api.call("POST", "/api/hub/bulk", { ...request, filter: { interfce: "orders" } })).status).toBe(
      400,
    );
    expect((await hub.api.post("/api/hub/bulk", { ...request, filter: { ids: [] } })).done).toEqual([]);
    const asked = Date.now();
    expect((await hub.api.post("/api/hub/bulk", request)).done).toHaveLength(2);
    const { history } = await hub.reaches(heads[1], "SUCC");
    await hub.reaches(follower, "SUCC");
    expect(Date.parse(history[1].startedAt) - asked).toBeGreaterThanOrEqual(300);
    expect((await hub.effects()).filter((name) => name !== "order 2")).toEqual(["order 1", "follower"]);
    expect((await hub.message(heads[2])).status).toBe("ERROR");
  });

  test("one trace leads from a field entry to the ERP's number, from both ends", async () => {
    const erp = await httpTarget(() => ({ body: { document: "900" } }));
    const hub = await testHub(
      dialect,
      `
interfaces:
  finished: { trigger: { class: Package, on: finished }, steps: [{ handler: forward }] }
  erp: { steps: [{ http: { url: "${erp.url}", reference: document } }] }
rights: { operators: { "*": display } }`,
      { handlers: { forward: ({ send, payload }) => send("erp", payload.tasks) } },
    );
    const device = await hub.device("ann");
    await device.setValue("reading", "VALUE", 2.5);
    await device.finishPackage("order");
    await device.sync();
    await expect.poll(() => hub.search("reference=900")).toHaveLength(1);

    const trace = await hub.api.get("/api/hub/trace?reference=900");
    expect(trace).toMatchObject({
      subject: { id: "order" },
      entries: [{ user: "ann", device: device.id, values: [{ label: "Value", text: "2.5 bar" }] }, { object: "order" }],
      messages: [{ interface: "finished" }, { interface: "erp", reference: "900" }],
    });
    expect(await hub.api.get("/api/hub/trace?object=reading")).toEqual(trace);

    await device.setValue("reading", "VALUE", 9);
    await device.sync();
    expect((await hub.api.get(`/api/hub/trace?message=${trace.messages[0].id}`)).entries).toHaveLength(2);
    const operator = await hub.as({ name: "operator", groups: ["operators"] });
    expect(await operator.get("/api/hub/trace?reference=900")).toMatchObject({
      subject: null,
      entries: [],
      messages: [{}, {}],
    });
  });
});
