import { X509Certificate } from "node:crypto";
import { expect, test } from "vitest";
import { KINDS } from "../../../test/support/kinds.ts";
import { opcUaServer } from "../../../test/support/opc-ua.ts";
import { testPlant } from "../../../test/support/plant.ts";

const OBJECTS = { a: ["Unit", { CODE: "aa", FLOW: "ns=1;s=Flow" }], b: ["Unit", { CODE: "bb", FLOW: "ns=1;s=Gone" }] };

async function readerWith(liveSources) {
  const { api } = await (
    await testPlant("sqlite", { model: KINDS, objects: OBJECTS, config: { liveSources } })
  ).serve();
  return async (id = "a") => (await api.get(`/api/objects/${id}/live`)).FLOW;
}

test("a live value follows its OPC UA server, turns bad while that is away, and comes back", async () => {
  const scada = await opcUaServer();
  const read = await readerWith({ scada: { url: scada.url } });
  expect(await read()).toEqual({ value: 12.5, quality: "good", at: expect.any(String) });
  scada.set(13);
  expect([await read(), await read("b")]).toMatchObject([
    { value: 13 },
    { value: null, quality: "bad", reason: "BadNodeIdUnknown" },
  ]);

  await scada.stop();
  expect(await read()).toMatchObject({ quality: "bad", reason: "The source scada does not answer." });
  await opcUaServer({ port: scada.port });
  expect(await read()).toMatchObject({ value: 12.5, quality: "good" });
});

test("a source may need a password and encryption, and one that is not configured is named", async () => {
  const { url } = await opcUaServer({
    allowAnonymous: false,
    userManager: { isValidUser: (user, password) => user === "reader" && password === "secret" },
  });
  const source = { url, user: "reader", securityPolicy: "Basic256Sha256" };
  expect(await (await readerWith({ scada: { ...source, password: "secret" } }))()).toMatchObject({ value: 12.5 });
  expect(await (await readerWith({ scada: { ...source, password: "wrong" } }))()).toMatchObject({ quality: "bad" });
  expect((await (await readerWith({ scade: source }))()).reason).toContain('no live source "scada"');
});

test("only the source with the given thumbprint gets the password", async () => {
  const tried = [];
  const userManager = { isValidUser: (_, password) => tried.push(password) > 0 };
  const { url, certificate } = await opcUaServer({ allowAnonymous: false, userManager });
  const source = { url, user: "reader", password: "secret", securityPolicy: "Basic256Sha256" };
  const read = async (thumbprint) => (await readerWith({ scada: { ...source, thumbprint } }))();
  expect([(await read("00".repeat(32))).quality, tried]).toEqual(["bad", []]);
  expect(await read(new X509Certificate(certificate).fingerprint.toLowerCase())).toMatchObject({ value: 12.5 });
});
