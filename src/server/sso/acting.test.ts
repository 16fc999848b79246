import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { decodeJwt } from "jose";
import { expect, onTestFinished, test, vi } from "vitest";
import { httpTarget } from "../../../test/support/http.ts";
import { reissued } from "../../../test/support/identity-providers.ts";
import { MODEL } from "../../../test/support/model.ts";
import { pumpService, SERVICE } from "../../../test/support/odata.ts";
import { DIALECTS } from "../../../test/support/places.ts";
import { backUp } from "../../../test/support/plant.ts";
import { scripted } from "../../../test/support/sap-http.ts";
import { signOnPlant } from "../../../test/support/sign-on.ts";
import { createUser } from "../../auth/users.ts";
import { SignOn } from "./sign-on.ts";

const CONNECT = "/api/sso/connections/erp";
const OWN_GRANT = { scopes: ["orders"], resource: "https://erp.example/api" };

/** Each change of a tag goes to an ERP system under its user's token, by way of a second interface. */
async function actingPlant({ erp, hooks, handlers, step, url, ...options } = {}) {
  const target = await httpTarget();
  const interfaces = `
destinations:
  sap: { url: "${url ?? target.url}", auth: { userToken: erp } }
interfaces:
  changes:
    trigger: { class: Tag, on: [created, changed, deleted] }
    steps: [{ handler: pass }]
  posts:
    ${url ? "destination: sap" : ""}
    steps:
      - ${step ?? `http: { url: "${target.url}", auth: { userToken: erp }, idempotent: false, saveAs: reply, reference: id }`}`;
  const config = {
    hooks,
    handlers: { pass: async ({ send, payload }) => void (await send("posts", payload)), ...handlers },
    externalAuth: { erp: { label: "SAP", provider: "company", classes: ["Pump"], ...erp } },
  };
  const plant = await signOnPlant("oidc", { interfaces, config, ...options });
  const posts = async () =>
    (await plant.api.get("/api/hub/messages?interface=posts")).items.toSorted((a, b) => a.id - b.id);

  /** Waits until the newest post has this status, and gives it. */
  async function lastPost(status, count = 1) {
    await expect.poll(async () => (await posts()).slice(count - 1).map((each) => each.status)).toEqual([status]);
    return plant.api.get(`/api/hub/messages/${(await posts()).at(-1).id}`);
  }
  const bearers = () => target.requests.map(({ headers }) => headers.authorization.replace("Bearer ", ""));
  return { ...plant, target, lastPost, bearers };
}

async function rename(visitor, id = "pump") {
  const device = await visitor.device();
  await device.setValue(id, "NAME", `${device.value(id, "NAME")}!`);
  await device.sync();
  return device;
}

test.each(DIALECTS)("a step posts with the token of the user who made the entry, on %s", async (dialect) => {
  const plant = await actingPlant({ dialect });
  const [ann, bob] = [await plant.visitor().signOn("ann"), await plant.visitor().signOn("bob")];
  expect((await ann.user()).connections).toEqual([{ name: "erp", label: "SAP", isConnected: true }]);
  await rename(bob);
  await plant.lastPost("SUCC");
  await rename(ann);
  await plant.lastPost("SUCC", 2);
  expect(plant.bearers()).toEqual(plant.idp.issued.map((reply) => reply.access_token).toReversed());
});

test("an OData step has each user's token, and a session of their own", async () => {
  const service = await pumpService(2, () => ({ status: 201, body: { d: { Id: "4711" } } }));
  const step = `odata: { service: ${SERVICE}, create: Pumps, input: { Id: "1" } }`;
  const plant = await actingPlant({ url: service.url, step });
  for (const [index, name] of ["ann", "bob"].entries()) {
    await rename(await plant.visitor().signOn(name));
    await plant.lastPost("SUCC", index + 1);
  }
  expect(service.calls.map(({ headers }) => [headers.authorization, headers.cookie])).toEqual(
    plant.idp.issued.map((reply, index) => [`Bearer ${reply.access_token}`, `session=${index + 1}`]),
  );
});

test.each([
  ["OData", `odata: { service: ${SERVICE}, create: Pumps, input: { Id: "1" } }`],
  ["SOAP", "rfc: { function: Z_POST }"],
])("an %s step waits for its user's token, and keeps it out of the log", async (_, step) => {
  const sap = await scripted(({ headers }) => ({ status: 400, body: `Refused: ${headers.authorization}` }));
  const plant = await actingPlant({ url: sap.url, step, erp: OWN_GRANT });
  const ann = await plant.visitor().signOn("ann");
  await rename(ann);
  const stopped = await plant.lastPost("ERROR");
  expect([stopped.cause, stopped.outcomeUnknown, sap.requests]).toEqual(["HUB/021", false, []]);

  await ann.signOn("ann", {}, CONNECT);
  const token = plant.idp.issued[1].access_token;
  await expect.poll(() => sap.requests[0]?.headers.authorization).toBe(`Bearer ${token}`);
  expect(JSON.stringify(await plant.lastPost("ERROR"))).not.toContain(token.slice(0, 40));
});

test("a mistyped name of a token keeps the server from starting", async () => {
  const step = 'http: { url: "http://127.0.0.1/", auth: { userToken: erb } }';
  await expect(actingPlant({ step })).rejects.toThrow(/interfaces\.yaml:\d+.*externalAuth.*"erb".*"erp"/);
});

test("only the classes and operations that are named get a token", async () => {
  const seen = [];
  const note = (hook) => (context) => void seen.push([hook, context.object.class, context.userToken("erp")]);
  const plant = await actingPlant({
    model: MODEL.replace("extends: Tag", "extends: Tag\n    classifications: [exclusive]"),
    erp: { operations: ["create", "checkOut"] },
    hooks: { onSave: note("save"), onCheckOut: note("out"), onRelease: note("in") },
  });
  const ann = await plant.visitor().signOn("ann");
  const token = plant.idp.issued[0].access_token;
  const device = await ann.device();
  await device.createObject("Pump", { CODE: "new" });
  await device.sync();
  await plant.lastPost("SUCC");
  await device.createObject("Tag", { CODE: "other class" });
  await device.sync();
  expect((await plant.lastPost("ERROR", 2)).error).toContain("no right to a user's token");
  await ann.call("POST", "/api/objects/pump/checkout");
  await rename(ann);
  await ann.call("DELETE", "/api/objects/pump/checkout");

  await expect
    .poll(async () => (await plant.api.get("/api/hub/messages?status=ERROR")).items.length)
    .toBeGreaterThan(1);
  expect(plant.bearers()).toEqual([token]);
  expect(seen).toEqual([
    ["save", "Pump", token],
    ["save", "Tag", undefined],
    ["out", "Pump", token],
    ["save", "Pump", undefined],
    ["in", "Pump", undefined],
  ]);
});

test.each(DIALECTS)("work waits for a user who is not connected, and goes on when they are, on %s", async (dialect) => {
  const plant = await actingPlant({ dialect, erp: OWN_GRANT });
  const ann = await plant.visitor().signOn("ann");
  expect((await ann.user()).connections).toMatchObject([{ isConnected: false }]);
  expect((await rename(ann)).pending()).toEqual([]);
  const { error, log } = await plant.lastPost("ERROR");
  expect(error).toContain('ann is not connected to "erp"');
  expect(JSON.stringify(log)).not.toContain("Outcome unknown");

  await ann.signOn("ann", {}, CONNECT);
  await plant.lastPost("SUCC");
  expect(plant.bearers().map(decodeJwt)).toMatchObject([{ sub: "ann", aud: OWN_GRANT.resource, scope: "orders" }]);
  await (await plant.visitor().signOn("bob")).call("DELETE", CONNECT);
  expect(await plant.sql("select name from user_tokens")).toEqual([{ name: "erp" }]);
  await ann.call("DELETE", CONNECT);
  expect(await plant.sql("select * from user_tokens")).toEqual([]);
});

test("a user connects only as themselves, and one with a password has to log in at the provider", async () => {
  const plant = await actingPlant({ erp: OWN_GRANT });
  const ann = await plant.visitor().signOn("ann");
  await ann.deliver(await plant.visitor().answerAt(await ann.start({}, CONNECT), "bob"));
  expect(ann.outcome).toEqual({ fault: "other_user" });

  await createUser(plant.database, { name: "local" }, "correct horse");
  const begunByAnn = await ann.answerAt(await ann.start({}, CONNECT), "ann");
  await ann.call("POST", "/api/session", { name: "local", password: "correct horse" });
  await ann.deliver(begunByAnn);
  expect(ann.outcome).toEqual({ fault: "expired" });
  await ann.signOn("ann", {}, CONNECT);
  expect([ann.wasAsked, ann.outcome]).toEqual([true, { fault: "other_user" }]);
  expect(await plant.sql("select * from user_tokens")).toEqual([]);

  await ann.deliver(await plant.visitor().answerAt(await ann.start({}, CONNECT), "bob"));
  expect(await ann.user()).toMatchObject({ name: "local", connections: [{ isConnected: true }] });
  expect((await plant.api.call("POST", CONNECT, {})).status).toBe(403);
});

test("a provider may give tokens and sign nobody in", async () => {
  const plant = await actingPlant({ settings: { signIn: false } });
  const local = plant.visitor();
  expect(await plant.api.get("/api/sso")).toEqual({ passwords: true, providers: [] });
  expect((await local.call("POST", "/api/sso/company/start", {})).status).toBe(404);
  await createUser(plant.database, { name: "local", groups: ["technicians"] }, "correct horse");
  await local.call("POST", "/api/session", { name: "local", password: "correct horse" });
  await rename(await local.signOn("ann", {}, CONNECT));
  await plant.lastPost("SUCC");
  expect(await plant.users()).toEqual(["local"]);
});

test("the server's log holds no code and no token", async () => {
  const written = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => written.mockRestore());
  const plant = await actingPlant({ env: { LOG_LEVEL: "trace" } });
  const ann = plant.visitor();
  const answer = await ann.answerAt(await ann.start(), "ann");
  await ann.deliver(answer);
  await rename(ann);
  await plant.lastPost("SUCC");
  plant.idp.rewrite = async ({ id_token }) => ({ id_token: await reissued(id_token, { aud: "another" }) });
  await ann.signOn("ann");

  const log = written.mock.calls.join();
  expect(log.match(/"level":"(warn|error|fatal)".*/g)).toEqual([expect.stringContaining("A single sign-on failed")]);
  const tokens = plant.idp.issued.flatMap((reply) => [reply.access_token, reply.refresh_token, reply.id_token]);
  for (const secret of [new URL(answer.url).searchParams.get("code"), ...tokens]) expect(log).not.toContain(secret);
});

test.each(DIALECTS)("several servers renew a token once between them, on %s", async (dialect) => {
  const plant = await actingPlant({ dialect });
  plant.idp.tokenSeconds = 5;
  const { id } = await (await plant.visitor().signOn("ann")).user();
  plant.idp.tokenSeconds = 3600;
  const servers = [1, 2, 3].map(() => new SignOn(plant.config, plant.directory, plant.database, plant.variables));
  const tokens = await Promise.all(servers.map((each) => each.tokens.current(id, "erp")));
  expect(plant.idp.issued).toHaveLength(2);
  expect(new Set(tokens)).toEqual(new Set([plant.idp.issued[1].access_token]));
});

test("a provider that is down loses no token and holds up no entry; an ended grant needs a new one", async () => {
  const plant = await actingPlant({ hooks: { onSave() {} } });
  plant.idp.tokenSeconds = 5;
  const ann = await plant.visitor().signOn("ann");
  plant.idp.isDown = true;
  expect((await rename(ann)).pending()).toEqual([]);
  const { id, error } = await plant.lastPost("ERROR");
  expect(error).toContain("could not be renewed");
  plant.idp.isDown = false;
  await plant.api.post(`/api/hub/messages/${id}/restart`, {});
  await plant.lastPost("SUCC");

  delete plant.idp.people.ann;
  await rename(ann);
  expect((await plant.lastPost("ERROR", 2)).error).toContain("not connected");
  expect((await ann.user()).connections).toMatchObject([{ isConnected: false }]);
});

test("a token outlasts a sign-out, but not a revocation, another secret or another row", async () => {
  const plant = await actingPlant();
  const ann = await plant.visitor().signOn("ann");
  const [{ id }, bob] = [await ann.user(), await (await plant.visitor().signOn("bob")).user()];
  const { tokens } = plant.signOn;
  await ann.call("DELETE", "/api/session");
  expect(await tokens.current(id, "erp")).toBe(plant.idp.issued[0].access_token);

  const rekeyed = new SignOn(plant.config, plant.directory, plant.database, { WALKDOWN_SECRET: "x".repeat(32) });
  expect(await rekeyed.tokens.current(id, "erp")).toBeUndefined();
  await plant.sql(`update user_tokens set sealed = (select sealed from user_tokens where user_id = '${id}')`);
  expect(await tokens.current(bob.id, "erp")).toBeUndefined();
  await plant.api.post("/api/users/ann/revoke", {});
  expect(await tokens.current(id, "erp")).toBeUndefined();
});

test("an edit, a copy or a message from the API cannot act for a user, even under their name", async () => {
  const plant = await actingPlant();
  plant.target.answer = () => 400;
  await rename(await plant.visitor().signOn("ann"));
  const { id } = await plant.lastPost("ERROR");
  const namesake = await plant.as({ name: "ann", admin: true });

  const copy = await plant.api.post(`/api/hub/messages/${id}/copy`, {});
  await plant.api.post(`/api/hub/messages/${copy.id}/restart`, {});
  expect((await plant.lastPost("ERROR", 2)).error).toContain("cannot act for ann");
  await namesake.post(`/api/hub/messages/${id}/edit`, { payload: { forged: true } });
  expect((await plant.lastPost("ERROR", 3)).error).toContain("cannot act for ann");
  await namesake.post("/api/hub/interfaces/posts/messages", {});
  expect((await plant.lastPost("ERROR", 4)).error).toContain("no right");
  expect(plant.target.requests).toHaveLength(1);
});

/** Everything that the server stores or answers about messages. */
async function everythingOf(plant) {
  const { items } = await plant.api.get("/api/hub/messages");
  const paths = ["/api/audit", "/api/users", "/api/sessions", ...items.map(({ id }) => `/api/hub/messages/${id}`)];
  const answers = await Promise.all(paths.map((path) => plant.api.get(path)));
  const backup = gunzipSync(readFileSync((await backUp(plant)).path));
  await plant.sql("update hub_messages set changed_at = 0");
  await plant.api.post("/api/hub/archive", { olderThan: "1d" });
  const folder = plant.hub.archiveFolder;
  const archives = readdirSync(folder).map((name) => gunzipSync(readFileSync(join(folder, name))));
  expect(await plant.sql("select * from hub_actors")).toEqual([]);
  return [JSON.stringify(answers), backup, ...archives].join();
}

function expectNoToken(text, { issued }) {
  expect(text).toContain("[token]");
  for (const token of issued.flatMap((reply) => [reply.access_token, reply.refresh_token])) {
    expect(text).not.toContain(token.slice(0, 16));
  }
}

test("a target that quotes the token gets it into no log, state, archive or backup", async () => {
  const plant = await actingPlant();
  plant.target.answer = ({ headers: { authorization } }) => ({
    status: 401,
    body: `${"-".repeat(470)}${authorization}`,
  });
  await rename(await plant.visitor().signOn("ann"));
  const { id } = await plant.lastPost("ERROR");
  plant.target.answer = ({ headers: { authorization } }) => ({ body: { id: authorization } });
  await plant.api.post(`/api/hub/messages/${id}/restart`, {});
  await plant.lastPost("SUCC");
  expectNoToken(await everythingOf(plant), plant.idp);
});

test("nor does a careless handler or hook", async () => {
  const keep = {
    idempotent: true,
    async call({ userToken, state }) {
      state.token = await userToken("erp");
    },
  };
  const spill = {
    idempotent: true,
    async call({ userToken }) {
      throw new Error(`Refused: ${await userToken("erp")}`);
    },
  };
  const onSave = ({ changed, userToken, refuse }) => changed.includes("NOTE") && refuse(`No: ${userToken("erp")}`);
  const plant = await actingPlant({
    step: "handler: keep\n      - handler: spill",
    handlers: { keep, spill },
    hooks: { onSave },
  });
  const device = await rename(await plant.visitor().signOn("ann"));
  const { id } = await plant.lastPost("ERROR");
  await device.setValue("pump", "NOTE", "Loud");
  await device.sync();
  expect(device.refused()).toMatchObject([{ refusal: { reason: "No: [token]" } }]);
  await plant.api.post(`/api/hub/messages/${id}/acknowledge`, {});
  expectNoToken(await everythingOf(plant), plant.idp);
});
