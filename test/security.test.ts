import { expect, test } from "vitest";
import { setRights } from "../src/auth/users.ts";
import { storeFile } from "../src/repository/files.ts";
import { hashOf } from "./access/world.ts";
import { DESKTOP, inspectBoth, see, signIn } from "./support/browser.ts";
import { commandLine } from "./support/cli.ts";
import { button, closed, enter, fieldApp, PASSWORD } from "./support/field.ts";
import { apiClient } from "./support/http.ts";
import { folderWith, writeFiles } from "./support/places.ts";
import { shutdownModel, WORKS } from "./support/shutdown.ts";
import { openSocket } from "./support/sockets.ts";

test("a program follows the example plant, hears what commands do, and is cut off by a command", async () => {
  const folder = folderWith();
  const walkdown = commandLine(folder);
  await walkdown.ok("init", ".", "--example", "plant");
  const { url, passwords } = await walkdown.serve();
  const options = ["--group", "operators", "--scope", "channels", "--scope", "hub:read", "--expires", "90d"];
  const program = apiClient(url, (await walkdown.ok("token", "create", "wallboard", ...options)).trim());
  expect((await program.call("GET", "/api/objects")).body.detail).toContain("The token has channels, hub:read.");
  expect((await walkdown.run("token", "create", "typo", "--scope", "all")).status).toBe(2);

  const client = await openSocket(program);
  for (const channel of ["content", "hub", "shift-notes"])
    expect((await client.subscribe(channel)).type).toBe("subscribed");
  await program.post("/api/channels/shift-notes", { text: "P-101 is back." });
  writeFiles(folder, {
    "new.csv": "order,description\n4711,New\n",
    "new.yaml": "{ class: WorkPackage, key: { ORDER: order }, properties: { NAME: description } }",
  });
  await walkdown.ok("import", "new.csv", "--mapping", "new.yaml");
  await walkdown.ok("hub", "send", "work-orders", "messages/order-change-1.json");
  await expect
    .poll(() => client.events().map(({ data }) => data.message?.text ?? data.status ?? data.class))
    .toEqual(expect.arrayContaining(["P-101 is back.", "QUEUE", "ERROR", "WorkPackage"]));
  await walkdown.ok("token", "revoke", "wallboard");
  expect(await client.closed).toBe(4401);

  const signedIn = await apiClient(url).call("POST", "/api/session", {
    name: "technician",
    password: passwords.technician,
  });
  const phone = apiClient(url, undefined, { cookie: signedIn.headers.getSetCookie()[0].split(";")[0] });
  await phone.get("/api/sync/pull?device=phone&limit=1");
  expect(await walkdown.json("session", "list")).toMatchObject([{ user: "technician", device: "phone" }]);
  await walkdown.ok("device", "revoke", "phone");
  expect((await phone.call("GET", "/api/session")).status).toBe(401);
  expect(await walkdown.ok("group", "list")).toMatch(/operators +yes +Maintenance +operator/);
  expect(await walkdown.ok("audit", "--limit", "1")).toMatch(/device\.revoke .*command line.* technician +phone/);
});

test("uploaded HTML and SVG never run, and the app's pages take no foreign script", async () => {
  const run = "<script>localStorage.ran = 1</script>";
  const files = {
    "page.html": `<html>${run}</html>`,
    "plan.svg": `<svg xmlns="http://www.w3.org/2000/svg">${run}</svg>`,
    "code.js": "localStorage.ran = 1",
  };
  const documents = Object.entries(files).map(([name, content]) => ({
    id: name.split(".")[0],
    name,
    content,
    hash: hashOf(content),
  }));
  const objects = { ...WORKS };
  for (const { id, name, hash } of documents)
    objects[id] = ["Photo", { OWNER: "pump", NAME: name, FILE: `${hash}/${name}` }];
  const { plant, network, page } = await fieldApp("/", { model: shutdownModel(), objects, browser: DESKTOP });
  for (const { content } of documents) await storeFile(plant.database, Buffer.from(content));
  await see(page, "Synced");

  const paths = documents.map(({ id, hash }) => `/api/objects/${id}/files/${hash}`);
  for (const [index, { id, name }] of documents.entries()) {
    await page.goto(`${network.url}/documents/${id}`);
    await see(page, name);
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.evaluate((path) => location.assign(path), paths[index]),
    ]);
    expect(download.suggestedFilename()).toBe(name);
  }

  // A page of its own, since these violations are meant.
  const other = await page.context().newPage();
  await other.goto(network.url);
  const blocked = await other.evaluate(async (uploaded) => {
    const add = (tag, properties) => document.body.appendChild(Object.assign(document.createElement(tag), properties));
    const violation = (act) =>
      new Promise((resolve) => {
        addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective), { once: true });
        act();
      });
    return [
      await violation(() => add("script", { text: "localStorage.ran = 1" })),
      await violation(() => add("iframe", { src: URL.createObjectURL(new Blob(["text"])) })),
      await new Promise((resolve) =>
        add("script", { src: uploaded, onload: () => resolve("loaded"), onerror: () => resolve("refused") }),
      ),
      localStorage.ran,
    ];
  }, paths[2]);
  expect(blocked).toEqual(["script-src-elem", "frame-src", "refused", undefined]);
});

test("a device that is revoked in the Cockpit says so, keeps its work, and sends it once allowed", async () => {
  const { plant, server, network, device, page } = await fieldApp("/objects/order", {
    model: shutdownModel(),
    objects: WORKS,
  });
  await see(page, "Synced");
  network.cut();
  await enter(page, "reading", "5");

  await setRights(plant.database, "bob", { admin: true }, { name: "admin" });
  // Under another host name, the same browser has other cookies.
  const desk = await device.open(`${server.url.replace("127.0.0.1", "localhost")}/cockpit/devices`);
  await signIn(desk, "bob", PASSWORD);
  const act = async (label) => {
    await desk.locator(".line", { hasText: "ann" }).getByRole("button", { name: label }).click();
    await desk.getByRole("dialog").getByRole("button", { name: label }).click();
    await desk.getByRole("dialog").waitFor({ state: "detached" });
  };
  await act("Revoke");
  await see(desk, "Revoked");
  await inspectBoth(desk, "devices");

  network.mend();
  await button(page, "Sign in").click();
  await signIn(page, "ann", PASSWORD);
  await closed(page);
  await page.goto(`${network.url}/changes`);
  await see(page, "This device is revoked. Unsent work stays on it");
  await inspectBoth(page, "revoked-device");
  expect((await plant.valuesOf("reading")).VALUE).toBeUndefined();

  await act("Allow");
  await expect.poll(async () => (await plant.valuesOf("reading")).VALUE).toBe(5);
  await apiClient(server.url).call("POST", "/api/session", { name: "ann", password: "wrong" });
  await desk.getByRole("link", { name: "Audit" }).click();
  await desk.locator(".line", { hasText: "Device revoked ann" }).waitFor();
  await inspectBoth(desk, "audit");
  await desk.getByLabel("Event").selectOption("Sign-in failed");
  await expect
    .poll(() => desk.locator(".line").allTextContents())
    .toEqual([expect.stringContaining("Wrong password.")]);
});
