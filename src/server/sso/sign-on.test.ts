import { describe, expect, onTestFinished, test } from "vitest";
import { CLIENT, oidcProvider } from "../../../test/support/identity-providers.ts";
import { DIALECTS, folderWith } from "../../../test/support/places.ts";
import { testPlant } from "../../../test/support/plant.ts";
import { groupsFromRoles, signOnPlant, Visitor } from "../../../test/support/sign-on.ts";
import { createUser, setGroups } from "../../auth/users.ts";
import { loadConfig } from "../load-config.ts";
import { openProject } from "../project.ts";
import { startServer } from "../start.ts";

const PASSWORD = "correct horse";

describe.each(["oidc", "saml"])("by %s", (protocol) => {
  test.each(DIALECTS)("one server may begin a sign-in and another end it, on %s", async (dialect) => {
    const plant = await signOnPlant(protocol, { dialect });
    const second = await openProject(plant.directory, { ...plant.environment, WALKDOWN_URL: plant.url }, plant.config);
    onTestFinished(() => second.database.close());
    const server = await startServer(second, { port: 0 });
    onTestFinished(() => server.close());

    const ann = plant.visitor();
    const answer = await ann.answerAt(await ann.start(), "ann");
    await ann.deliver({ ...answer, url: answer.url.replace(plant.url, server.url) });
    expect(await ann.user()).toMatchObject({ name: "ann" });
  });

  test("an answer counts once, in time, and in the browser that asked", async () => {
    const plant = await signOnPlant(protocol);
    const [ann, other] = [plant.visitor(), plant.visitor()];
    const answer = await ann.answerAt(await ann.start(), "ann");
    await ann.deliver(answer);
    expect((await ann.call("DELETE", "/api/session")).status).toBe(204);
    await ann.deliver(answer);
    await plant.expectRefusal(ann, "expired", /state is unknown/);

    await other.start();
    await other.deliver(await ann.answerAt(await ann.start(), "ann"));
    await plant.expectRefusal(other, "expired", /state is unknown/);

    const late = await ann.answerAt(await ann.start(), "ann");
    await plant.sql(`update sso_attempts set expires_at = ${Date.now() - 1}`);
    await ann.deliver(late);
    await plant.expectRefusal(ann, "expired", /state is unknown/);
  });

  test("two tabs may sign in at once, and a confirmation makes the provider ask again", async () => {
    const ann = (await signOnPlant(protocol)).visitor();
    for (const address of [await ann.start(), await ann.start()]) {
      await ann.deliver(await ann.answerAt(address, "ann"));
      expect(ann.outcome).toMatchObject({ purpose: "signIn" });
    }
    expect([ann.wasAsked, ann.outcome.isFresh]).toEqual([false, false]);
    await ann.signOn("ann", { purpose: "confirm" });
    expect([ann.wasAsked, ann.outcome.isFresh]).toEqual([true, true]);
  });
});

test("a provider that does not ask again confirms nothing", async () => {
  const plant = await signOnPlant("saml");
  const ann = await plant.visitor().signOn("ann");
  plant.idp.neverForces = true;
  expect((await ann.signOn("ann", { purpose: "confirm" })).outcome).toMatchObject({ isFresh: false });
});

test("refuses to redirect off the site, and to begin at another address", async () => {
  const plant = await signOnPlant("oidc");
  const start = (body, headers) => plant.visitor().call("POST", "/api/sso/company/start", body, headers);
  const paths = ["//other.example", "/\\other.example", "/\t/other.example", "/cockpit/\r\nx: y", "/api/session", ""];
  for (const returnTo of ["https://other.example/", "javascript:alert(1)", ...paths]) {
    expect(await start({ returnTo }), returnTo).toMatchObject({ status: 400 });
  }
  expect((await start({}, { origin: "http://plant.example", "sec-fetch-site": "same-origin" })).body.detail).toContain(
    `works only at ${plant.url}`,
  );
  expect(await plant.sql("select * from sso_attempts")).toEqual([]);
});

describe("accounts", () => {
  test.each(DIALECTS)(
    "the first sign-in creates one, and later ones keep its rights current, on %s",
    async (dialect) => {
      const plant = await signOnPlant("oidc", { dialect });
      const [ann, twin] = await Promise.all([plant.visitor().signOn("ann"), plant.visitor().signOn("ann")]);
      const { id } = await ann.user();
      expect((await twin.user()).id).toBe(id);
      Object.assign(plant.idp.people.ann, { preferred_username: "married", roles: ["leads"] });
      await twin.signOn("ann");
      expect(await ann.user()).toMatchObject({ id, name: "ann", groups: ["leads"] });
      expect(await plant.audit("user.create")).toEqual([
        { subject: "ann", detail: "ann at company; groups: technicians" },
      ]);
      expect(await plant.audit("user.change")).toEqual([{ subject: "ann", detail: "groups: leads" }]);
    },
  );

  test("without a hook, claims give no rights, and those given here stay", async () => {
    const plant = await signOnPlant("oidc", { sso: { account: undefined } });
    plant.idp.people.ann.preferred_username = "Ann.O'Neil+plant";
    const ann = await plant.visitor().signOn("ann");
    expect(await ann.user()).toMatchObject({ name: "ann.o-neil-plant", admin: false, groups: [] });
    await setGroups(plant.database, "ann.o-neil-plant", ["leads"]);
    expect(await (await ann.signOn("ann")).user()).toMatchObject({ groups: ["leads"] });
  });

  test("hooks choose the login id, the name and the rights, and refuse users", async () => {
    const seen = [];
    const sso = {
      loginId: ({ claims }) => claims.staff,
      async account({ provider, loginId, claims, user, refuse }) {
        seen.push([provider, loginId, user?.name]);
        if (loginId === "1002") refuse("Ask your shift lead for access.");
        return { name: claims.email, admin: true };
      },
    };
    const plant = await signOnPlant("saml", { sso });
    for (const nameId of ["one", "two"]) {
      plant.idp.fields = { format: "transient", nameId };
      expect(await (await plant.visitor().signOn("ann")).user()).toMatchObject({
        name: "ann@plant.example",
        admin: true,
      });
    }
    const bob = await plant.visitor().signOn("bob");
    await plant.expectRefusal(bob, "refused", /shift lead/);
    expect(bob.outcome.note).toBe("Ask your shift lead for access.");
    expect(seen.slice(0, 2)).toEqual([
      ["company", "1001", undefined],
      ["company", "1001", "ann@plant.example"],
    ]);
    expect(await plant.users()).toEqual(["ann@plant.example"]);
  });

  test.each([
    ["throws", ({ claims }) => claims.missing.length, /The hook account failed: Cannot read/],
    ["gives groups that are no list", () => ({ groups: "technicians" }), /expected array.*groups/s],
    ["gives no valid name", () => ({ name: "<b>" }), /is no name/],
  ])("a hook that %s lets nobody in", async (_, account, cause) => {
    const plant = await signOnPlant("oidc", { sso: { account } });
    await plant.expectRefusal(await plant.visitor().signOn("ann"), "invalid", cause);
  });

  test("an equal name or login id takes over neither a local account nor another provider's", async () => {
    const other = await oidcProvider();
    const partner = { protocol: "oidc", issuer: other.url, ...CLIENT };
    const plant = await signOnPlant("oidc", { sso: { providers: { partner } } });
    other.register(`${plant.url}/api/sso/partner/callback`);
    await createUser(plant.database, { name: "bob", admin: true }, PASSWORD);
    await plant.expectRefusal(await plant.visitor().signOn("bob"), "name_taken", /"bob"/);

    await plant.visitor().signOn("ann");
    await plant.expectRefusal(await plant.visitor().signOn("ann", {}, "/api/sso/partner/start"), "name_taken", /"ann"/);

    const mixed = plant.visitor();
    const { url } = await mixed.answerAt(await mixed.start({}, "/api/sso/partner/start"), "ann");
    await mixed.deliver({ url: url.replace("/partner/", "/company/") });
    await plant.expectRefusal(mixed, "expired", /another browser or provider/);
  });

  test("a hook may link an existing account, to one login of each provider", async () => {
    const plant = await signOnPlant("oidc", { sso: { account: () => ({ name: "ann", linkExisting: true }) } });
    await createUser(plant.database, { name: "ann", groups: ["leads"] }, PASSWORD);
    expect(await (await plant.visitor().signOn("ann")).user()).toMatchObject({ name: "ann", groups: ["leads"] });
    await plant.expectRefusal(await plant.visitor().signOn("bob"), "name_taken", /"ann"/);
  });

  test("revoking ends a session, and the provider's word does not bring it back", async () => {
    const plant = await signOnPlant("oidc");
    const ann = await plant.visitor().signOn("ann");
    await plant.api.post("/api/users/ann/revoke", {});
    expect((await ann.call("GET", "/api/session")).status).toBe(401);
    await plant.expectRefusal(await ann.signOn("ann"), "refused", /revoked/);
    await plant.api.post("/api/users/ann/allow", {});
    expect(await (await ann.signOn("ann")).user()).toMatchObject({ name: "ann" });
  });
});

test("SSO-only ends password sessions and opens none, and API tokens go on working", async () => {
  const plant = await signOnPlant("oidc", { sso: { account: groupsFromRoles, sessionHours: 12 } });
  await createUser(plant.database, { name: "local" }, PASSWORD);
  const local = new Visitor(plant.url);
  const byPassword = () => local.call("POST", "/api/session", { name: "local", password: PASSWORD });
  expect((await byPassword()).status).toBe(200);

  plant.config.sso.only = true;
  expect((await local.call("GET", "/api/session")).status).toBe(401);
  expect((await byPassword()).status).toBe(403);
  expect(await plant.api.get("/api/sso")).toEqual({
    passwords: false,
    providers: [{ name: "company", label: "Plant ID" }],
  });
  expect(await plant.api.get("/api/session")).toMatchObject({ name: "admin" });
  expect(await (await plant.visitor().signOn("ann")).user()).toMatchObject({ name: "ann" });
  const [session] = await plant.sql("select created_at, expires_at from sessions where provider = 'company'");
  expect(session.expires_at - session.created_at).toBe(12 * 3_600_000);
});

describe("settings that cannot work stop the start", () => {
  const oidc = { protocol: "oidc", issuer: "https://id.example", clientId: "walkdown" };
  const saml = { protocol: "saml", metadata: "idp.xml" };

  test.each([
    [{ ...oidc, issuer: "http://id.example" }, /https:\/\//],
    [{ ...oidc, token: "access" }, /name its "audience"/],
    [{ ...oidc, clientID: "x" }, /clientID/],
    [{ protocol: "saml", issuer: "x" }, /needs "metadata"/],
  ])("%o", async (company, message) => {
    const source = `export default ${JSON.stringify({ sso: { providers: { company } } })}`;
    await expect(loadConfig(folderWith({ "walkdown.config.ts": source }))).rejects.toThrow(message);
  });

  const erp = (more) => ({ externalAuth: { erp: { provider: "company", classes: ["Tag"], ...more } } });
  test.each([
    [{ ...saml, metadata: "missing.xml" }, {}, /sso.providers.company: missing.xml cannot be used/],
    [saml, {}, /idp.xml cannot be used. It describes no identity provider/],
    [{ ...oidc, keys: "idp.xml" }, {}, /idp.xml cannot be used/],
    [oidc, { sso: { only: true, providers: { company: { ...oidc, signIn: false } } } }, /No provider signs/],
    [oidc, { url: "http://plant.example" }, /needs https:\/\//],
    [oidc, erp({ provider: "other" }), /externalAuth.erp: There is no identity provider "other"/],
    [oidc, erp({ classes: ["Tog"] }), /externalAuth.erp: .*Tog/],
    [oidc, erp(), /externalAuth.erp: .*WALKDOWN_SECRET/],
  ])("%o with %o", async (company, more, message) => {
    const config = { sso: { providers: { company } }, ...more };
    const plant = await testPlant("sqlite", { config, files: { "idp.xml": "<EntityDescriptor/>" } });
    await expect(plant.serve()).rejects.toThrow(message);
  });
});
