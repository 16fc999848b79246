import { describe, expect, test } from "vitest";
import { certificatePair } from "../../../test/support/identity-providers.ts";
import { DIALECTS } from "../../../test/support/places.ts";
import { signOnPlant } from "../../../test/support/sign-on.ts";

const otherPair = await certificatePair();
const SIGNATURE = /<ds:Signature.*?<\/ds:Signature>/s;
const ASSERTION = /<saml:Assertion.*<\/saml:Assertion>/s;
const HOUR = 3_600_000;

test.each([
  ["a signed response", {}],
  ["a signed assertion", { registration: { signsAssertion: true } }],
  ["a signed request and an encrypted assertion", { settings: { own: otherPair }, registration: { encrypts: true } }],
])("signs in with %s, from each side's metadata", async (_, options) => {
  const plant = await signOnPlant("saml", options);
  const bob = plant.visitor();
  expect(await bob.deliver(await bob.answerAt(await bob.start({ returnTo: "/cockpit" }), "bob"))).toBe("/cockpit");
  expect(await bob.user()).toMatchObject({ name: "bob", groups: ["technicians", "leads"] });
});

test("without metadata, takes each of the certificates named", async () => {
  const plant = await signOnPlant("saml", {
    files: { "next.pem": otherPair.certificate },
    settings: ({ url, pair }) => ({
      metadata: undefined,
      issuer: `${url}/entity`,
      signOnUrl: `${url}/sso`,
      certificates: [pair.certificate, "next.pem"],
      entityId: "urn:plant:walkdown",
    }),
  });
  await plant.visitor().signOn("ann");
  plant.idp.pair = otherPair;
  await plant.visitor().signOn("bob");
  expect(await plant.users()).toEqual(["ann", "bob"]);
});

describe.each([
  ["response", {}],
  ["assertion", { signsAssertion: true }],
])("where the %s is signed, refuses", (_, registration) => {
  const asBob = (xml) => xml.replace(">ann</saml:NameID>", ">bob</saml:NameID>");
  const forgedFrom = (xml) => asBob(ASSERTION.exec(xml)[0]).replace(SIGNATURE, "").replace(/ID="_/, 'ID="_forged');
  const tuckedAway = (part) => `<samlp:Extensions>${part}</samlp:Extensions>`;

  test.each([
    ["a wrong issuer", { fields: { issuer: "https://other.example" } }, /Unknown SAML issuer/],
    ["a wrong audience", { fields: { audience: "https://other.example" } }, /audience mismatch/],
    ["a wrong recipient", { fields: { recipient: "https://other.example/acs" } }, /recipient/],
    ["an answer to another request", { fields: { request: "_other" } }, /InResponseTo is not valid/],
    ["an answer to no request", { fields: { request: undefined } }, /InResponseTo is missing/],
    ["an expired assertion", { fields: { from: Date.now() - HOUR, until: Date.now() - HOUR / 2 } }, /No valid subject/],
    [
      "an assertion from the future",
      { fields: { from: Date.now() + HOUR, until: Date.now() + 2 * HOUR } },
      /not yet valid/,
    ],
    ["a stranger's signature", { pair: otherPair }, /Invalid signature/],
    ["no signature", { rewrite: (xml) => xml.replace(SIGNATURE, "") }, /Invalid signature/],
    ["a change after signing", { rewrite: asBob }, /Invalid signature/],
    [
      "a second assertion",
      { rewrite: (xml) => xml.replace(ASSERTION, (real) => forgedFrom(xml) + real) },
      /multiple assertions/,
    ],
    [
      "a re-wrapped assertion",
      { rewrite: (xml) => xml.replace(ASSERTION, (real) => tuckedAway(real) + forgedFrom(xml)) },
      /Invalid signature/,
    ],
    [
      "a re-wrapped response",
      { rewrite: (xml) => asBob(xml).replace("<samlp:Status>", (status) => tuckedAway(xml) + status) },
      /Invalid signature/,
    ],
    ["what is no XML", { rewrite: () => "<<" }, /./],
    ["a transient NameID", { fields: { format: "transient" } }, /no lasting id/],
  ])("%s", async (_name, fault, cause) => {
    const plant = await signOnPlant("saml", { registration });
    Object.assign(plant.idp, fault);
    await plant.expectRefusal(await plant.visitor().signOn("ann"), "invalid", cause);
    expect(await plant.users()).toEqual([]);
  });
});

test("refuses a response that is unsigned where the settings want it signed", async () => {
  const plant = await signOnPlant("saml", { settings: { signed: "both" } });
  await plant.expectRefusal(await plant.visitor().signOn("ann"), "invalid", /Invalid document signature/);
});

test("a comment does not cut a NameID short", async () => {
  const plant = await signOnPlant("saml");
  await plant.visitor().signOn("ann");
  plant.idp.fields = { nameId: "ann-other" };
  plant.idp.rewrite = (xml) => xml.replace(">ann-other<", ">ann<!---->-other<");
  expect(await (await plant.visitor().signOn("bob")).user()).toMatchObject({ name: "bob" });
});

test.each(DIALECTS)(
  "refuses an assertion that it has seen, even in answer to a new request, on %s",
  async (dialect) => {
    const plant = await signOnPlant("saml", { dialect });
    plant.idp.fields = { id: "_once" };
    expect(await (await plant.visitor().signOn("ann")).user()).toMatchObject({ name: "ann" });
    await plant.expectRefusal(await plant.visitor().signOn("ann"), "invalid", /already been received/);
  },
);

test("refuses a wrong RelayState, and a callback before any response", async () => {
  const plant = await signOnPlant("saml");
  const ann = plant.visitor();
  const answer = await ann.answerAt(await ann.start(), "ann");
  const state = answer.body.get("RelayState");
  answer.body.set("RelayState", "https://other.example/");
  expect(await ann.deliver(answer)).toBe("/");
  await plant.expectRefusal(ann, "expired", /state is unknown/);
  await ann.deliver({ url: `${plant.url}/api/sso/company/callback?state=${state}` });
  await plant.expectRefusal(ann, "invalid", /No SAML response/);
});

test("whoever began an attempt cannot collect someone else's answer to it", async () => {
  const plant = await signOnPlant("saml");
  const [ann, bob] = [plant.visitor(), plant.visitor()];
  const answer = await ann.answerAt(await bob.start(), "ann");
  await ann.fetch(answer.url, { method: "POST", body: answer.body });
  await bob.deliver({ url: `${plant.url}/api/sso/company/callback?state=${answer.body.get("RelayState")}` });
  await plant.expectRefusal(bob, "expired", /state is unknown/);
});
