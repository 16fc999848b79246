import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { httpTarget } from "../../../test/support/http.ts";
import { logOf, mailServer, testHub } from "../../../test/support/hub.ts";
import { DIALECTS } from "../../../test/support/places.ts";
import { freePort } from "../../../test/support/postgres.ts";

const withSteps = (steps, options) =>
  testHub(
    "sqlite",
    `
restartGroups: { all: { messages: [{}], maxRuns: 2, wait: 1h } }
interfaces:
  job: { autoRestart: all, steps: [${steps}] }`,
    options,
  );

describe("http", () => {
  test("a step keeps its key through restarts; other steps, redone steps and copies have their own", async () => {
    const target = await httpTarget(({ url }) => (url === "/b" && target.requests.length < 5 ? "drop" : 200));
    const hub = await withSteps(
      `{ http: { url: "${target.url}/a" }, restartAlways: true }, { http: { url: "${target.url}/b" } }`,
    );
    const id = await hub.send("job", {});
    for (const runs of [1, 2]) {
      await hub.reaches(id, { status: "ERROR", runs, cause: "HTTP/000", outcomeUnknown: false });
      await hub.act(id, "restart");
    }
    await hub.reaches(id, "SUCC");
    const copy = await hub.act(id, "copy");
    await hub.act(copy.id, "restart");
    await hub.reaches(copy.id, "SUCC");

    const keys = target.requests.map(({ key }) => key);
    expect(target.requests.map(({ url, key }) => `${url}${[...new Set(keys)].indexOf(key)}`).join(" ")).toBe(
      "/a0 /b1 /a2 /b1 /a3 /b1 /a4 /b5",
    );
  });

  test.each([
    ["a cut line", () => "drop", true],
    ["no answer in time", () => new Promise(() => {}), true],
    ["a gateway's time-out", () => 504, true],
    ["a refusal", () => 422, false],
    ["a closed port", undefined, false],
  ])(
    "for a target that cannot drop repeats, after %s the outcome is unknown: %s",
    async (_, answer, outcomeUnknown) => {
      const target = answer ? await httpTarget(answer) : { url: `http://127.0.0.1:${await freePort()}` };
      const hub = await withSteps(`{ http: { url: "${target.url}", idempotent: false }, timeout: 1s }`);
      const id = await hub.send("job", {});
      const message = await hub.reaches(id, { status: "ERROR", outcomeUnknown });
      expect([message.error.startsWith("Outcome unknown"), message.dueAt === null]).toEqual([
        outcomeUnknown,
        outcomeUnknown,
      ]);
      const preview = await hub.api.post("/api/hub/bulk/preview", { action: "restart", filter: {} });
      expect(preview.ids).toEqual(outcomeUnknown ? [] : [id]);

      if (!answer) return;
      target.answer = () => 200;
      await hub.act(id, "restart");
      await hub.reaches(id, "SUCC");
    },
  );

  test("secrets reach the target and nothing else, and a message's values stay text", async () => {
    const target = await httpTarget(() => ({
      body: { doc: { no: 4711 }, RETURN: [{ TYPE: "W", ID: "IW", NUMBER: "80", MESSAGE: "Late" }] },
    }));
    const hub = await withSteps(
      `{ http: { url: "${target.url}/o/{payload.id}?k=\${SECRET}", headers: { X-Note: "{payload.note}" }, auth: { user: me, password: "\${SECRET}" }, reference: doc-no, messages: RETURN, saveAs: reply } },
       { http: { url: "${target.url}/{state.reply.doc.no}" } }`,
      { env: { SECRET: "s3cret" } },
    );
    const message = await hub.reaches(await hub.send("job", { id: "a/../b?${SECRET}", note: "{id}" }), {
      status: "SUCC",
      reference: "4711",
    });
    expect(target.requests).toMatchObject([
      {
        url: "/o/a%2F..%2Fb%3F%24%7BSECRET%7D?k=s3cret",
        headers: { "x-note": "{id}", authorization: `Basic ${btoa("me:s3cret")}` },
      },
      { url: "/4711" },
    ]);
    expect(message.log[0]).toMatchObject({ type: "W", class: "IW", number: "080", text: "Late" });
    expect(JSON.stringify(message)).not.toContain("s3cret");

    for (const payload of [{ id: "..", note: "" }, { id: 1, note: "a\r\nX-Evil: 1" }, { id: 1 }]) {
      await hub.reaches(await hub.send("job", payload), { status: "ERROR", cause: "HUB/020" });
    }
    expect(target.requests).toHaveLength(2);
  });

  test("a reply that cannot be read to its end is no success, if anything is taken from it", async () => {
    const target = await httpTarget(() => ({ body: { padding: "x".repeat(6_000_000), RETURN: { TYPE: "E" } } }));
    const hub = await withSteps(
      `{ http: { url: "${target.url}" } }, { http: { url: "${target.url}", messages: RETURN } }`,
    );
    const { log } = await hub.reaches(await hub.send("job", {}), {
      status: "ERROR",
      error: expect.stringContaining("over the limit"),
    });
    expect(log.slice(0, 2).map(({ type }) => type)).toEqual(["S", "E"]);
  });

  test("a redirect is not followed, and an error in the reply's messages fails a 200", async () => {
    const elsewhere = await httpTarget();
    const target = await httpTarget(({ body }) => body);
    const hub = await withSteps(`{ http: { url: "${target.url}", messages: return } }`);
    await hub.reaches(await hub.send("job", { status: 307, headers: { location: elsewhere.url } }), {
      cause: "HTTP/307",
    });
    await hub.reaches(
      await hub.send("job", { body: { return: { type: "E", id: "M3", number: "897", message: "Locked" } } }),
      { cause: "M3/897", error: "Locked" },
    );
    expect(elsewhere.requests).toEqual([]);
  });
});

test("a remote handler gets the key, and one that throws has an unknown outcome unless it is idempotent", async () => {
  const keys = [];
  class Call {
    idempotent = false;
    call({ key, payload, log }) {
      keys.push(key);
      if (payload.throws) throw new Error("line cut");
      log.error("Refused");
    }
  }
  const hub = await withSteps("{ handler: Call }", { handlers: { Call } });
  await hub.reaches(await hub.send("job", { throws: true }), { status: "ERROR", outcomeUnknown: true });
  await hub.reaches(await hub.send("job", {}), { status: "ERROR", outcomeUnknown: false });
  expect(new Set(keys).size).toBe(2);
});

test("file: writes whole files inside its folder, and never over another's", async () => {
  const hub = await withSteps('{ file: { folder: out, name: "{payload.name}.json" } }');
  for (const [payload, status] of [
    [{ name: "../up" }, "SUCC"],
    [{ name: "../up" }, "SUCC"],
    [{ name: "../up", other: 1 }, "ERROR"],
  ]) {
    await hub.reaches(await hub.send("job", payload), status);
  }
  expect(readdirSync(join(hub.directory, "out"))).toEqual(["_._up.json"]);
  expect(readFileSync(join(hub.directory, "out", "_._up.json"), "utf8")).toBe('{"name":"../up"}');
});

test("mail: goes by SMTP with a link, keeps values out of its headers, and is not repeated blindly", async () => {
  const server = await mailServer();
  const hub = await withSteps(
    '{ mail: { to: "{payload.to}", subject: "Order {payload.order}", text: "Hello", html: "<p>{payload.order}</p>" } }',
    {
      env: server.env,
    },
  );
  const id = await hub.send("job", { to: "ann@plant.example", order: "7\r\nBcc: eve@plant.example <b>" });
  await hub.reaches(id, "SUCC");
  expect(server.mails).toEqual([
    { to: ["ann@plant.example"], raw: expect.stringContaining(`${hub.url}/cockpit/messages/${id}`) },
  ]);
  expect(server.mails[0].raw).toContain("Subject: Order 7 Bcc: eve@plant.example <b>\r\n");
  expect(server.mails[0].raw).toContain("&#60;b&#62;</p>");

  await hub.reaches(await hub.send("job", { to: "a@plant.example, eve@plant.example", order: 1 }), {
    status: "ERROR",
    cause: "HUB/020",
  });
  await hub.reaches(await hub.send("job", { to: "nobody@plant.example", order: 1 }), {
    cause: "SMTP/550",
    outcomeUnknown: false,
  });
  server.cutAfterData = true;
  await hub.reaches(await hub.send("job", { to: "ann@plant.example", order: 1 }), {
    status: "ERROR",
    outcomeUnknown: true,
  });
});

test.each(DIALECTS)("import: rows as JSON or CSV become objects, all or nothing, on %s", async (dialect) => {
  const files = { "tags.yaml": "class: Tag\nkey: { CODE: tag }\nproperties: { FLOW: flow }" };
  const hub = await testHub(
    dialect,
    "interfaces: { rows: { steps: [{ import: { mapping: tags.yaml, rows: data } }] }, csv: { steps: [{ import: { mapping: tags.yaml } }] } }",
    { files },
  );
  const failed = await hub.reaches(
    await hub.send("rows", {
      data: [
        { tag: "pump", flow: 1 },
        { tag: "new", flow: "much" },
      ],
    }),
    "ERROR",
  );
  expect([failed.error, (await hub.valuesOf("pump")).FLOW]).toEqual([
    expect.stringMatching(/^Row 2: Column "flow": "much" is not a number/),
    undefined,
  ]);
  await hub.reaches(await hub.send("rows", { data: { tag: "pump" } }), {
    error: expect.stringContaining('There is no column "flow"'),
  });

  expect(
    logOf(await hub.reaches(await hub.send("rows", { data: [{ tag: "pump", flow: 1.234 }, { tag: "new" }] }), "SUCC")),
  ).toBe("1 created, 1 updated, 0 unchanged.");
  await hub.reaches(await hub.send("csv", "tag;flow\r\nsite;2,5", { "content-type": "text/csv" }), "SUCC");
  expect([(await hub.valuesOf("pump")).FLOW, (await hub.valuesOf("site")).FLOW]).toEqual([1.234, 2.5]);
});
