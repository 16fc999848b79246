import { describe, expect, test } from "vitest";
import { reissued, signingKey } from "../../../test/support/identity-providers.ts";
import { signOnPlant } from "../../../test/support/sign-on.ts";

const API = "https://walkdown.example/api";
const BY_ACCESS_TOKEN = { token: "access", audience: API, resource: API, scopes: ["orders"] };
const strangersKey = signingKey();

test.each([
  ["a secret in the body", {}],
  ["a secret in the header", { settings: { clientSecretIn: "header" } }],
  ["no secret", { settings: { clientSecret: undefined }, registration: { isPublic: true } }],
  ["claims from UserInfo", { settings: { userInfo: true }, registration: { thinTokens: true } }],
])("signs in by code and PKCE, with %s", async (_, options) => {
  const plant = await signOnPlant("oidc", options);
  const ann = plant.visitor();
  const address = await ann.start({ returnTo: "/objects/pump?tab=2" });
  expect(new URL(address).searchParams.get("code_challenge_method")).toBe("S256");
  expect(await ann.deliver(await ann.answerAt(address, "ann"))).toBe("/objects/pump?tab=2");
  expect(await ann.user()).toMatchObject({
    name: "ann",
    admin: false,
    groups: ["technicians"],
    signOn: { label: "Plant ID" },
  });
});

test("follows keys that roll, at once", async () => {
  const plant = await signOnPlant("oidc");
  await plant.visitor().signOn("ann");
  plant.idp.key = strangersKey;
  await plant.register();
  expect(await (await plant.visitor().signOn("bob")).user()).toMatchObject({ name: "bob" });
  expect(plant.idp.paths.filter((path) => path === "/jwks")).toHaveLength(2);
});

test("with a fixed key set it fetches nothing, and takes no other key", async () => {
  const plant = await signOnPlant("oidc", {
    settings: ({ url, key }) => ({
      keys: { keys: [key.published] },
      endpoints: { authorization: `${url}/auth`, token: `${url}/token` },
    }),
  });
  expect(await (await plant.visitor().signOn("ann")).user()).toMatchObject({ name: "ann" });
  plant.idp.key = strangersKey;
  await plant.register();
  await plant.expectRefusal(await plant.visitor().signOn("bob"), "invalid", /no applicable key/);
  expect(plant.idp.paths.join()).not.toMatch(/jwks|well-known/);
});

test("a key set may be a file", async () => {
  const files = { "keys.json": JSON.stringify({ keys: [strangersKey.published] }) };
  const plant = await signOnPlant("oidc", { settings: { keys: "keys.json" }, files });
  plant.idp.key = strangersKey;
  await plant.register();
  expect(await (await plant.visitor().signOn("ann")).user()).toMatchObject({ name: "ann" });
  expect(plant.idp.paths).not.toContain("/jwks");
});

test("the access token may name the user", async () => {
  const plant = await signOnPlant("oidc", { settings: BY_ACCESS_TOKEN });
  expect(await (await plant.visitor().signOn("ann")).user()).toMatchObject({ name: "ann@api.example" });
});

test("a provider that is down is reported, and tried again", async () => {
  const plant = await signOnPlant("oidc");
  const ann = plant.visitor();
  plant.idp.isDown = true;
  expect(await ann.call("POST", "/api/sso/company/start", {})).toMatchObject({ status: 503 });
  plant.idp.isDown = false;
  const answer = await ann.answerAt(await ann.start(), "ann");
  plant.idp.isDown = true;
  await ann.deliver(answer);
  await plant.expectRefusal(ann, "unreachable", /fetch failed/);
  plant.idp.isDown = false;
  expect(await (await ann.signOn("ann")).user()).toMatchObject({ name: "ann" });
});

describe("refuses", () => {
  const unsigned = (token) => `${Buffer.from('{"alg":"none"}').toString("base64url")}.${token.split(".")[1]}.`;
  const FAULTS = [
    ["a wrong issuer", (token) => reissued(token, { iss: "https://other.example" }), /"iss"/],
    ["a wrong audience", (token) => reissued(token, { aud: "another-client" }), /"aud"/],
    ["a wrong signature", (token) => reissued(token, {}, strangersKey), /signature verification failed/],
    ["no signature", unsigned, /"alg"/],
    ["an expiry in the past", (token) => reissued(token, { exp: Math.floor(Date.now() / 1000) - 120 }), /"exp"/],
  ];

  test.each([
    ...FAULTS.map((fault) => ["id_token", ...fault]),
    ["id_token", "a wrong nonce", (token) => reissued(token, { nonce: "another" }), /"nonce"/],
    ["id_token", "no nonce", (token) => reissued(token, { nonce: undefined }), /"nonce"/],
    ...FAULTS.map((fault) => ["access_token", ...fault]),
  ])("an %s with %s", async (kind, _, spoil, cause) => {
    const plant = await signOnPlant("oidc", { settings: kind === "id_token" ? {} : BY_ACCESS_TOKEN });
    plant.idp.rewrite = async (reply) => ({ [kind]: await spoil(reply[kind]) });
    await plant.expectRefusal(await plant.visitor().signOn("ann"), "invalid", cause);
    expect(await plant.users()).toEqual([]);
  });

  test.each([
    ["a wrong state", "state", "expired", /state is unknown/],
    ["another issuer", "iss", "invalid", /"iss"/],
    ["a made-up code", "code", "invalid", /invalid_grant/],
  ])("an answer with %s", async (_, parameter, fault, cause) => {
    const plant = await signOnPlant("oidc");
    const ann = plant.visitor();
    const url = new URL((await ann.answerAt(await ann.start(), "ann")).url);
    url.searchParams.set(parameter, "https://other.example");
    await ann.deliver({ url });
    await plant.expectRefusal(ann, fault, cause);
  });

  test("someone else's code under one's own state", async () => {
    const plant = await signOnPlant("oidc");
    const [ann, bob] = [plant.visitor(), plant.visitor()];
    const url = new URL((await ann.answerAt(await ann.start(), "ann")).url);
    url.searchParams.set("state", new URL(await bob.start()).searchParams.get("state"));
    await bob.deliver({ url });
    await plant.expectRefusal(bob, "invalid", /invalid_grant/);
  });

  test("a user who cancels at the provider", async () => {
    const plant = await signOnPlant("oidc");
    await plant.expectRefusal(await plant.visitor().signOn(""), "declined", /access_denied/);
  });
});
