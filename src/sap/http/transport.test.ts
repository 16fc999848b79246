import { expect, test } from "vitest";
import { freePort } from "../../../test/support/postgres.ts";
import { certificateFor, failureOf, sapAt, scripted, serving } from "../../../test/support/sap-http.ts";

const POST = { method: "POST", path: "/a", body: "x" };

test("an address gets its client and language, and stays on its system", () => {
  const http = sapAt("http://127.0.0.1:1/proxy/?via=a", { client: "100", language: "DE" });
  expect(http.resolve("/x?sap-client=200", { $filter: "a b+c" }).href).toBe(
    "http://127.0.0.1:1/proxy/x?sap-client=200&$filter=a%20b%2Bc&via=a&sap-language=DE",
  );
  expect(["//127.0.0.2/x", "@127.0.0.2"].map((path) => http.resolve(path).host)).toEqual([
    "127.0.0.1:1",
    "127.0.0.1:1",
  ]);
  expect(() => http.resolve(new URL("http://127.0.0.1:2/"))).toThrow("not the configured system");
});

test("cookies are kept until they are withdrawn, and a code page is read", async () => {
  const cookies = [["a=1; path=/x", "b=2=="], ["a=; expires=Tue, 01-Jan-1980 00:00:01 GMT"], []];
  const { url, requests } = await scripted((_, number) => ({
    headers: { "set-cookie": cookies[number - 1], "content-type": "text/xml; charset=iso-8859-1" },
    body: Buffer.from("Öl", "latin1"),
  }));
  const http = sapAt(url);
  for (const _ of cookies) expect((await http.send(POST)).text).toBe("Öl");
  expect(requests.map(({ headers }) => headers.cookie)).toEqual([undefined, "a=1; b=2==", "b=2=="]);
});

test("a failure says whether the request had left, and a write is never sent twice", async () => {
  const closed = sapAt(`http://127.0.0.1:${await freePort()}`);
  await expect(closed.send(POST)).rejects.toMatchObject({ wasSent: false, cause: { code: "ECONNREFUSED" } });

  const stopping = new AbortController();
  const hang = () => new Promise(() => {});
  const answers = {
    "/drop": () => "drop",
    "/hang": hang,
    "/big": () => ({ body: "x".repeat(11) }),
    "/stop": () => stopping.abort() ?? hang(),
  };
  const { url, requests } = await scripted(({ path }) => answers[path]());
  const send = (path, more) => sapAt(url, { maxReplyBytes: 10 }).send({ ...POST, path, ...more });
  await expect(send("/drop")).rejects.toMatchObject({ wasSent: true });
  await expect(send("/big")).rejects.toMatchObject({ wasSent: true, message: expect.stringContaining("limit of 10") });
  await expect(send("/stop", { signal: stopping.signal })).rejects.toMatchObject({ wasSent: true });
  await expect(send("/stop", { signal: stopping.signal })).rejects.toMatchObject({ wasSent: false });
  expect(requests).toHaveLength(3);
  await expect(send("/hang", { timeout: 50 })).rejects.toMatchObject({ cause: { code: "ETIMEDOUT" } });
});

test("a reply that breaks off or stalls is no answer", async () => {
  const { url } = await serving((request, response) =>
    response.writeHead(200, { "content-length": 9 }).write("a", () => request.url === "/cut" && response.destroy()),
  );
  await expect(sapAt(url).send({ ...POST, path: "/cut" })).rejects.toMatchObject({ wasSent: true });
  await expect(sapAt(url, { timeout: 200 }).send(POST)).rejects.toMatchObject({ cause: { code: "ETIMEDOUT" } });
});

test("only a read follows a redirect, and only on its own system", async () => {
  const other = await scripted(() => ({}));
  const targets = { "/near": "/end", "/far": other.url };
  const { url } = await scripted(({ path }) =>
    targets[path] ? { status: 307, headers: { location: targets[path] } } : {},
  );
  const replies = await Promise.all(
    [{ path: "/near" }, { path: "/far" }, { ...POST, path: "/near" }].map((each) => sapAt(url).send(each)),
  );
  expect([replies.map(({ status }) => status), other.requests]).toEqual([[200, 307, 307], []]);
});

test("a short Retry-After is waited for, and a long one keeps later calls away", async () => {
  const busy = (status, after) => ({ status, headers: { "retry-after": after } });
  const replies = [busy(429, "0"), busy(503, new Date(0).toUTCString()), {}, busy(429, "600")];
  const { url, requests } = await scripted((_, number) => replies[number - 1]);
  const http = sapAt(url);
  expect([(await http.send(POST)).status, (await http.send(POST)).status]).toEqual([200, 429]);
  await expect(http.send(POST)).rejects.toMatchObject({ httpStatus: 429, wasSent: false });
  expect(requests).toHaveLength(4);
});

test("a wrong password is tried once, since SAP locks the user", async () => {
  const { url, requests } = await scripted(() => ({ status: 401, body: "<style>a{}</style><h1>Logon failed</h1>" }));
  const { name, message } = await failureOf(
    sapAt(url, { auth: { user: "a", password: "ö" } }).send({ path: "/?key=1" }),
  );
  expect([name, message]).toEqual(["LogonError", `SAP refused the logon with 401: Logon failed (GET ${url}/)`]);
  expect(requests.map(({ headers }) => headers.authorization)).toEqual(["Basic YTrDtg=="]);
});

test("an OAuth token is shared, and renewed when it is refused", async () => {
  const issuer = await scripted((_, number) => ({ body: { access_token: `t${number}`, expires_in: 3600 } }));
  let valid = "Bearer t1";
  const { url } = await scripted(({ headers }) => ({ status: headers.authorization === valid ? 200 : 401 }));
  const http = sapAt(url, {
    auth: { oauth: { tokenUrl: issuer.url, clientId: "id", clientSecret: "a:b", scope: "pm" } },
  });
  await Promise.all([http.send(POST), http.send(POST)]);
  valid = "Bearer t2";
  expect((await http.send(POST)).status).toBe(200);
  expect(issuer.requests.map(({ headers, body }) => `${atob(headers.authorization.slice(6))} ${body}`)).toEqual(
    Array(2).fill("id:a%3Ab grant_type=client_credentials&scope=pm"),
  );
  valid = "none";
  await expect(http.send(POST)).rejects.toMatchObject({ name: "LogonError" });
});

test.each([
  ["drop", { name: "CommunicationError", wasSent: false }],
  [{ status: 504 }, { name: "CommunicationError", wasSent: false }],
  [
    { status: 400, body: { error: "invalid_client" } },
    { name: "LogonError", message: expect.stringContaining("invalid_client") },
  ],
])("when the token service answers %j, the call is not sent", async (answer, expected) => {
  const { url, requests } = await scripted(() => answer);
  await expect(
    sapAt(url, { auth: { oauth: { tokenUrl: `${url}/token`, clientId: "id" } } }).send(POST),
  ).rejects.toMatchObject(expected);
  expect(requests.map(({ path }) => path)).toEqual(["/token"]);
});

test("a client certificate logs on, to a server whose authority is trusted", async () => {
  const [server, client] = await Promise.all([certificateFor("sap"), certificateFor("walkdown")]);
  const { url } = await scripted(({ socket }) => ({ body: socket.getPeerCertificate().subject.CN }), {
    ...{ cert: server.certificate, key: server.key, ca: client.certificate, requestCert: true },
  });
  const send = (tls) => sapAt(url, { tls }).send(POST);
  expect((await send({ ...client, ca: server.certificate })).text).toBe("walkdown");
  await expect(send(client)).rejects.toMatchObject({ wasSent: false, message: expect.stringContaining("CERT") });
  await expect(send({ ca: server.certificate })).rejects.toMatchObject({ name: "LogonError" });
  expect(() => send({ ...client, key: server.key })).toThrow("cannot be used");
});
