import { expect, test } from "vitest";
import { testHub } from "../../../test/support/hub.ts";
import { certificateFor, scripted } from "../../../test/support/sap-http.ts";
import { SapSystem } from "./system.ts";

test("an http step signs in with its destination's certificate and OAuth client", async () => {
  const [server, client] = await Promise.all([certificateFor("sap"), certificateFor("walkdown")]);
  const { url, requests } = await scripted(
    ({ path, body }) => (body === '"cut"' ? "drop" : { body: path === "/token" ? { access_token: "t" } : { no: 7 } }),
    { cert: server.certificate, key: server.key, ca: client.certificate, requestCert: true },
  );
  const interfaces = `
destinations:
  sap:
    url: ${url}
    auth: { oauth: { tokenUrl: ${url}/token, clientId: id } }
    tls: { certificate: client.pem, key: "\${KEY}", ca: sap.pem }
  lost: { url: ${url}, tls: { ca: gone.pem } }
interfaces:
  job: { destination: sap, steps: [{ http: { url: /orders, reference: no, idempotent: false } }] }
  other: { destination: lost, steps: [{ http: { idempotent: false } }] }`;
  const files = { "client.pem": client.certificate, "sap.pem": server.certificate };
  const hub = await testHub("sqlite", interfaces, { files, env: { KEY: client.key } });

  await hub.reaches(await hub.send("job", {}), { status: "SUCC", reference: "7" });
  expect(requests[1].headers).toMatchObject({ authorization: "Bearer t", "idempotency-key": expect.any(String) });
  await hub.reaches(await hub.send("job", '"cut"'), { outcomeUnknown: true });
  await hub.reaches(await hub.send("other", {}), { error: expect.stringContaining("tls.ca"), outcomeUnknown: false });
});

test("users who act through one destination share no cookies", async () => {
  const { url, requests } = await scripted(({ headers }) => ({
    headers: { "set-cookie": `of=${headers.authorization.slice(7)}` },
  }));
  const system = new SapSystem({ url, auth: { userToken: "sap" } }, { variables: {}, directory: "" });
  for (const user of ["ann", "bob", "ann"])
    await (await system.http({ userToken: async () => user })).send({ path: "/" });
  system.close();
  expect(requests.map(({ headers }) => headers.cookie)).toEqual([undefined, undefined, "of=ann"]);
  expect(() => system.ownHttp()).toThrow("acts for a user");
});
