import { describe, expect, test } from "vitest";
import { httpTarget } from "../../../test/support/http.ts";
import { mailServer, testHub } from "../../../test/support/hub.ts";
import { DIALECTS } from "../../../test/support/places.ts";

const SECRET = { WALKDOWN_SECRET: "a test's secret of thirty-two characters" };
const OBJECTS = `
businessObjects:
  Order:
    1:
      attributes: { area: old }
      inbound: { steps: [{ handler: note }] }
    2:
      description: A purchase order
      schema: { type: object, required: [head], properties: { head: { type: object } } }
      id: head.number+2(4)
      attributes: { area: purchasing }
      inbound: { mapper: toName, steps: [{ handler: note }, { handler: number }] }
      outbound: { mapper: stamp }
  Invoice:
    1: { inbound: { workflow: checked, steps: [{ handler: note }] } }
workflows:
  checked:
    steps: [{ object: map }, { approval: { title: "Invoice {payload.name}" } }, { object: post }, { object: report }]
rights: { partners: { UBC_IN: send, UBC_MSG_ST: send } }
`;
const CODE = {
  mappers: {
    toName: ({ head }, { attributes }) => ({ name: `${attributes.area} ${head.number}` }),
    stamp: (payload) => ({ ...payload, stamped: true }),
  },
  handlers: { number: ({ setReference, businessObject }) => setReference(`OUR-${businessObject.id}`) },
};
const ORDER = { type: "Order", payload: { head: { number: "PO4711" } } };
const plantWith = (dialect, more = "", env = SECRET) => testHub(dialect, OBJECTS + more, { ...CODE, env });

/** Two plants that know each other as the proxy "link". */
async function linkedPlants(dialect) {
  const [sender, receiver] = [await plantWith(dialect), await plantWith(dialect)];
  const link = async (from, to, settings) => {
    const { token } = await to.as({ name: "partner", groups: ["partners"] });
    await from.api.post("/ubc/proxies", { organization_id: "link", auth: { bearer: token }, ...settings });
  };
  await link(sender, receiver, { url: `${receiver.url}/ubc/business_objects`, sends_status: true });
  await link(receiver, sender, { status_url: `${sender.url}/ubc/business_object_statuses` });
  return { sender, receiver };
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test("an object crosses all four standard interfaces between two plants, and both connect their ids", async () => {
    const { sender, receiver } = await linkedPlants(dialect);
    const id = await sender.send("UBC_OUT", ORDER);
    await sender.reaches(id, {
      status: "SUCC",
      reference: "OUR-4711",
      payload: ORDER,
      mapped: { stamped: true },
      fields: { version: "2", id: "4711" },
    });

    const [received] = await receiver.search("interface=UBC_IN");
    await receiver.reaches(received.id, {
      status: "SUCC",
      payload: { type_version: 2, payload: { stamped: true } },
      mapped: { name: "purchasing PO4711" },
    });
    await expect.poll(() => receiver.search("interface=UBC_STATUS_OUT&status=SUCC")).toHaveLength(1);
    expect(await sender.search("interface=UBC_MSG_ST&status=SUCC")).toHaveLength(1);
    expect((await sender.api.get("/ubc/object_connections?id=4711")).items).toMatchObject([
      { organization_id: "link", object_connection_id: "OUR-4711" },
    ]);
    expect((await receiver.api.get("/ubc/object_connections?object_connection_id=4711")).items).toMatchObject([
      { id: "OUR-4711" },
    ]);

    await sender.reaches(await sender.send("UBC_OUT", ORDER), "SUCC");
    const [again] = await receiver.search("interface=UBC_IN");
    expect((await receiver.message(again.id)).payload.object_connection_id).toBe("OUR-4711");
  });

  test("the partner's error comes back with its class and number, and a restart sends the object anew", async () => {
    const { sender, receiver } = await linkedPlants(dialect);
    receiver.failing.add("purchasing PO4711");
    const id = await sender.send("UBC_OUT", ORDER);
    await sender.reaches(id, { status: "ERROR", cause: "M3/897", error: "purchasing PO4711 is locked" });
    await receiver.act((await receiver.search("interface=UBC_IN"))[0].id, "acknowledge");
    receiver.failing.clear();
    await sender.act(id, "restart");
    await sender.reaches(id, "SUCC");
    expect(await receiver.effects()).toEqual(["purchasing PO4711"]);
  });

  test("a user's own workflow asks for approval, and a rejection reaches the sender", async () => {
    const { sender, receiver } = await linkedPlants(dialect);
    const id = await sender.send("UBC_OUT", { type: "Invoice", id: 9, payload: { name: "nine" } });
    await expect
      .poll(async () => (await receiver.api.get("/api/hub/work-items")).items)
      .toMatchObject([{ title: "Invoice nine" }]);
    await sender.reaches(id, { waitsFor: ["the status of Invoice 9 from link"] });
    await receiver.api.post("/api/hub/work-items/1/reject", { comment: "Not ours" });
    await sender.reaches(id, { status: "ERROR", error: "Rejected by admin: Not ours" });
    expect([await receiver.effects(), (await receiver.search("interface=UBC_IN"))[0].status]).toEqual([[], "ACK"]);
  });
});

test("the /ubc routes answer in BAPIRET2, and hold each partner to its own name", async () => {
  const hub = await plantWith("sqlite", "proxies: { acme: { groups: [acme] }, other: { groups: [other] } }");
  const acme = await hub.as({ name: "acme", groups: ["partners", "acme"] });
  const post = (body, who = acme, headers = {}) =>
    who.call("POST", "/ubc/business_objects", { ...ORDER, organization_id: "acme", ...body }, headers);

  const key = { "idempotency-key": "1" };
  const { status, body } = await post({}, acme, key);
  expect([status, body.messages]).toMatchObject([
    200,
    [{ TYPE: "S", ID: "HUB", NUMBER: "037", MESSAGE_V1: String(body.id), ROW: 0 }],
  ]);
  expect((await post({}, acme, key)).body.id).toBe(body.id);
  expect((await post({ organization_id: "other" }, hub.api, key)).body.id).not.toBe(body.id);
  await hub.reaches((await post({ type_version: "1", id: "x".repeat(100), payload: { name: "old" } })).body.id, {
    status: "SUCC",
    fields: { version: "1" },
  });
  await hub.reaches((await post({ type: undefined, attributes: { area: "purchasing" } })).body.id, {
    fields: { type: "Order", version: "2" },
  });

  const refusals = [
    [{ type: "Ordr" }, 422, 'Did you mean "Order"?'],
    [{ type_version: 3 }, 422, "It has: 2, 1."],
    [{ type: undefined, attributes: { area: "old" } }, 422, "No business object has"],
    [{ payload: {} }, 422, "must have required property 'head'"],
    [{ payload: { head: {} } }, 422, '"id" is missing'],
    [{ organization_id: "other" }, 403, "may send for"],
    [{ organization_id: "unknown" }, 403, "may send for"],
  ];
  for (const [change, code, text] of refusals) {
    expect(await post(change)).toMatchObject({
      status: code,
      body: { messages: [{ TYPE: "E", MESSAGE: expect.stringContaining(text) }] },
    });
  }
  expect(
    (await acme.call("POST", "/api/hub/interfaces/UBC_IN/messages", { ...ORDER, organization_id: "other" })).status,
  ).toBe(403);
  const stray = await acme.post("/ubc/business_object_statuses", {
    type: "Order",
    id: 1,
    organization_id: "acme",
    status: "success",
  });
  await hub.reaches(stray.id, { status: "ERROR", error: expect.stringContaining("waits for a status") });

  expect(await acme.get("/ubc/business_object_models/Order/2")).toMatchObject({
    title: "Order",
    description: "A purchase order",
    required: ["head"],
  });
  const outsider = await hub.as({ name: "outsider" });
  for (const [who, path] of [
    [acme, "proxies"],
    [acme, "object_connections"],
    [outsider, "business_object_models/Order/2"],
  ]) {
    expect((await who.call("GET", `/ubc/${path}`)).status).toBe(403);
  }
  expect((await acme.call("POST", "/ubc/proxies", { organization_id: "acme" })).status).toBe(403);
});

test("objects are routed by company code and type, over HTTP or a handler, and a failure mails the proxy's contact", async () => {
  const [north, mail, handled] = [await httpTarget(), await mailServer(), []];
  const courier = { idempotent: true, call: ({ businessObject }) => void handled.push(businessObject.organizationId) };
  const hub = await testHub(
    "sqlite",
    `${OBJECTS}proxies:
  north: { url: "${north.url}", company_code: "1000", object_types: [Order], notify: north@plant.example, auth: { user: u, password: "\${PASSWORD}" } }
  south: { type: courier, company_code: "2000" }`,
    { ...CODE, handlers: { ...CODE.handlers, courier }, env: { ...mail.env, PASSWORD: "p" } },
  );
  for (const company_code of ["1000", "2000"])
    await hub.reaches(await hub.send("UBC_OUT", { ...ORDER, company_code }), "SUCC");
  expect([north.requests, handled]).toMatchObject([
    [{ body: { organization_id: "north", id: "4711" }, headers: { authorization: `Basic ${btoa("u:p")}` } }],
    ["south"],
  ]);
  await hub.reaches(await hub.send("UBC_OUT", ORDER), {
    error: "north and south all take Order. Name one as organization_id.",
  });
  await hub.reaches(await hub.send("UBC_OUT", { type: "Invoice", id: 1, payload: {}, company_code: 1000 }), {
    error: "No proxy takes Invoice for company code 1000.",
  });

  north.answer = () => 503;
  const failed = await hub.send("UBC_OUT", { ...ORDER, company_code: "1000" });
  await expect.poll(() => mail.mails).toMatchObject([{ to: ["north@plant.example"] }]);

  await hub.reaches((await hub.act(failed, "edit", { payload: { ...ORDER, company_code: "2000" } })).id, "SUCC");
  expect(handled).toEqual(["south", "south"]);
});

test("posted credentials are encrypted, never shown, and do not follow a proxy to another host", async () => {
  const [first, second] = [await httpTarget(), await httpTarget()];
  const hub = await plantWith("sqlite");
  const save = (settings) => hub.api.call("POST", "/ubc/proxies", { organization_id: "p", ...settings });
  await save({ url: first.url, auth: { bearer: "top-secret" } });
  expect((await save({ url: second.url })).body.detail).toContain("do not follow");
  expect((await save({ url: `${first.url}/\${WALKDOWN_SECRET}`, name: "Partner" })).body.proxy).toMatchObject({
    name: "Partner",
    has_credentials: true,
  });

  const message = await hub.reaches(await hub.send("UBC_OUT", ORDER), "SUCC");
  expect(first.requests).toMatchObject([
    { url: "/$%7BWALKDOWN_SECRET%7D", headers: { authorization: "Bearer top-secret" } },
  ]);
  expect(
    JSON.stringify([message, await hub.api.get("/ubc/proxies"), await hub.sql("select * from hub_proxies")]),
  ).not.toContain("top-secret");

  hub.variables.WALKDOWN_SECRET = "another secret, also long enough to count";
  await hub.reaches(await hub.send("UBC_OUT", ORDER), { error: expect.stringContaining("another WALKDOWN_SECRET") });
  hub.variables.WALKDOWN_SECRET = undefined;
  expect((await save({ auth: { bearer: "x" } })).body.detail).toContain("Set WALKDOWN_SECRET");
});
