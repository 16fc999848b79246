import { expect, test } from "vitest";
import { appIsInstalled, browserDevice, inspectBoth, PHONE, see } from "./support/browser.ts";
import { button, closed, enter } from "./support/field.ts";
import { cuttableLine } from "./support/http.ts";
import { MODEL } from "./support/model.ts";
import { groupsFromRoles, signOnPlant } from "./support/sign-on.ts";

const PROTECTED = MODEL.replace(
  "ACTIVE: { type: boolean }",
  "ACTIVE: { type: boolean, label: Permit, reauthenticate: true }",
);

/** The sign-in page, behind a line that can be cut. */
async function visit(protocol, path, { browser = PHONE, ...options } = {}) {
  const plant = await signOnPlant(protocol, options);
  const network = await cuttableLine(plant.url);
  plant.variables.WALKDOWN_URL = network.url;
  await plant.register();
  const page = await browserDevice(browser).open(`${network.url}${path}`);
  // From here on every navigation passes the service worker.
  await appIsInstalled(page);
  return { plant, network, page };
}

async function logIn(page, account, way = "Sign in with Plant ID") {
  await button(page, way).click();
  await page.getByLabel("Account").fill(account);
  await button(page, "Log in").click();
}

test.each(["oidc", "saml"])(
  "by %s, a session that ends offline loses nothing, whoever signs in next",
  async (protocol) => {
    const { plant, network, page } = await visit(protocol, "/objects/order", { sso: { only: true } });
    await button(page, "Sign in with Plant ID").waitFor();
    expect(await page.getByLabel("Password").count()).toBe(0);
    await inspectBoth(page, "sso-only");
    await logIn(page, "ann");
    await see(page, "Synced");
    expect(page.url()).toBe(`${network.url}/objects/order`);

    network.cut();
    await plant.sql("update sessions set expires_at = 0");
    await page.reload();
    await enter(page, "reading", "4");
    network.mend();
    await page.reload();
    await see(page, "Your session has ended");
    await enter(page, "note", "Still at work");
    await button(page, "Sign in").click();
    network.cut();
    await button(page, "Sign in with Plant ID").click();
    await see(page.getByRole("dialog"), "cannot be reached");
    await inspectBoth(page, "sso-again");
    network.mend();

    await page.context().clearCookies();
    await logIn(page, "bob");
    await see(page, "Synced");
    expect((await plant.valuesOf("reading")).VALUE).toBeUndefined();

    // The provider still knows bob, and has to ask all the same.
    await button(page, "Menu").click();
    await see(page, "Signed in as bob");
    await button(page, "Sign out").click();
    await logIn(page, "ann");
    await expect
      .poll(() => plant.history("note"))
      .toMatchObject([{}, { user: "ann", values: { VALUE: "Still at work" } }]);
    expect((await plant.valuesOf("reading")).VALUE).toBe(4);
  },
);

test("a protected entry takes a PIN with no network, and the provider's word when the PIN is lost", async () => {
  const { plant, network, page } = await visit("saml", "/objects/pump", { model: PROTECTED });
  await logIn(page, "ann");
  await page.getByLabel("New PIN").fill("123");
  await button(page, "Save").click();
  await see(page, "Use at least 6 digits.");
  await inspectBoth(page, "sso-new-pin");
  await page.getByLabel("New PIN").fill("314159");
  await button(page, "Save").click();
  await closed(page);
  await see(page, "Synced");

  const tryPin = async (pin) => {
    await page.getByLabel("PIN of ann").fill(pin);
    await button(page, "Continue").click();
  };
  network.cut();
  await page.reload();
  await button(page, /^Permit/).click();
  await inspectBoth(page, "sso-pin");
  await tryPin("314159");
  await button(page, /^Yes$/).click();
  await closed(page);

  await button(page, /^Permit/).click();
  for (let tries = 1; tries < 5; tries++) {
    await tryPin("000000");
    await expect.poll(() => page.getByLabel("PIN of ann").inputValue()).toBe("");
    await see(page, "The PIN is wrong.");
  }
  await tryPin("000000");
  await see(page, "The PIN was wrong too often");
  expect(await page.getByLabel("PIN of ann").count()).toBe(0);
  network.mend();

  plant.idp.neverForces = true;
  await button(page, "Confirm with Plant ID").click();
  await see(page, "this confirms nothing");
  plant.idp.neverForces = false;
  await button(page, /^Permit/).click();
  await logIn(page, "ann", "Confirm with Plant ID");
  await button(page, "Not now").click();
  await closed(page);
  await button(page, /^Permit/).click();
  await button(page, "Continue").click();
  await button(page, /^No$/).click();
  await expect
    .poll(() => plant.history("pump"))
    .toMatchObject([{}, { values: { ACTIVE: true } }, { values: { ACTIVE: false } }]);

  await button(page, /^Permit/).click();
  await see(page, "This entry needs proof that it is you.");
});

test("in German, a refusal is explained, and a user connects to an external system", async () => {
  const account = (context) =>
    context.loginId === "bob" ? context.refuse("Bitte zur Schichtleitung.") : groupsFromRoles(context);
  const { plant, page } = await visit("oidc", "/", {
    browser: { ...PHONE, locale: "de-AT" },
    sso: { account },
    config: {
      externalAuth: {
        erp: { label: "SAP", provider: "company", scopes: ["orders"], resource: "urn:erp", classes: ["Tag"] },
      },
    },
  });
  await logIn(page, "bob", "Mit Plant ID anmelden");
  await see(page, "Sie dürfen sich hier nicht anmelden. Bitte zur Schichtleitung.");
  await page.getByLabel("Passwort", { exact: true }).waitFor();
  await inspectBoth(page, "sso-refused-de");

  await logIn(page, "ann", "Mit Plant ID anmelden");
  await see(page, "Verbinden Sie sich mit SAP");
  await inspectBoth(page, "sso-connect-de");
  await Promise.all([page.waitForEvent("load"), button(page, "Verbinden").click()]);
  await button(page, "Menü").click();
  await button(page, "Von SAP trennen").waitFor();
  expect(await plant.sql("select name from user_tokens")).toEqual([{ name: "erp" }]);
  await inspectBoth(page, "sso-menu-de");
  await button(page, "Von SAP trennen").click();
  await see(page, "Verbinden Sie sich mit SAP");
});
