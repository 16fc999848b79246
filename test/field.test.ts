import { expect, test } from "vitest";
import { appIsInstalled, browse, DESKTOP, inspect, PHONE, see, signIn } from "./support/browser.ts";
import { button, enter, fieldApp, markOf, PASSWORD, press, save, task } from "./support/field.ts";
import { MODEL, PLANT } from "./support/model.ts";
import { backUp } from "./support/plant.ts";

async function signOut(page) {
  await button(page, "Menu").click();
  await button(page, "Sign out").click();
}

test.each([
  ["America/Los_Angeles", "en-US", "Mar 1, 2024", "12.5 m³/h", "2024-01-01T20:30:00.000Z"],
  ["Pacific/Auckland", "en-DE", "1 Mar 2024", "12,5 m³/h", "2023-12-31T23:30:00.000Z"],
])(
  "every kind of property can be edited, and a date stays its day in %s",
  async (timezoneId, locale, day, flow, instant) => {
    const objects = { ...PLANT, hall: ["Tag", { NAME: "Hall" }] };
    const { plant, page } = await fieldApp("/objects/pump", { objects, browser: { ...PHONE, timezoneId, locale } });
    const hostile = "<img src=x onerror=alert(1)> {CODE}";
    const edits = [
      [/^Note/, () => save(page, hostile)],
      [
        /^Count/,
        () =>
          save(page, "1,5")
            .then(() => see(page, "must be a whole number"))
            .then(() => save(page, "-3")),
      ],
      [/^Flow/, () => save(page, "12,5")],
      [/^Active/, () => button(page, /^No$/).click()],
      [/^Grade/, () => inspect(page, "pick-list").then(() => button(page, "Worn").click())],
      [
        /^Installed/,
        () =>
          page
            .getByLabel("Installed")
            .last()
            .fill("2024-03-01")
            .then(() => button(page, "Save").click()),
      ],
      [
        /^Seen/,
        () =>
          page
            .getByLabel("Seen")
            .last()
            .fill("2024-01-01T12:30")
            .then(() => button(page, "Save").click()),
      ],
      [
        "Edit Parent",
        () =>
          page
            .getByLabel("Filter")
            .fill("hal")
            .then(() => inspect(page, "link"))
            .then(() => button(page, "hall Hall").click()),
      ],
      [/^Name/, () => button(page, "Clear").click()],
      [
        /^Head/,
        () =>
          page
            .getByRole("textbox")
            .fill("9")
            .then(() => button(page, "Cancel").click()),
      ],
    ];
    for (const [opener, act] of edits) {
      await button(page, opener).click();
      await act();
      await page.getByRole("dialog").waitFor({ state: "detached" });
    }

    for (const text of [hostile, day, flow]) await see(page, text);
    await inspect(page, "details");
    await expect
      .poll(() => plant.valuesOf("pump"))
      .toEqual({
        CODE: "pump",
        NOTE: hostile,
        COUNT: -3,
        FLOW: 12.5,
        ACTIVE: false,
        GRADE: "b",
        INSTALLED: "2024-03-01",
        SEEN: instant,
        PARENT: "hall",
      });
    await button(page, "History").click();
    await see(page, "ann, in the field");
    await inspect(page, "history");
  },
);

test("a package goes through its four states, in the dark, with targets for gloves", async () => {
  const { page, plant } = await fieldApp("/objects/order", { browser: { ...PHONE, colorScheme: "dark" } });
  const bar = page.getByRole("region", { name: "Package status" });
  const shows = (state) => expect.poll(async () => (await bar.locator("p").allInnerTexts()).join(", ")).toBe(state);
  await shows("Open, 0 of 2 tasks done");
  const sizes = await page
    .locator("main button")
    .evaluateAll((all) => all.map((each) => Math.min(each.offsetWidth, each.offsetHeight)));
  expect(Math.min(...sizes)).toBeGreaterThanOrEqual(56);

  // Closing the prompt keeps the package open.
  await button(page, "Finish").click();
  await button(page, "Close").click();
  await shows("Open, 0 of 2 tasks done");

  await button(page, "Finish").click();
  await page.getByRole("dialog").getByRole("button", { name: "Not applicable" }).dblclick({ delay: 60 });
  await see(page, "open task 2 of 2");
  await button(page, "Leave empty").click();
  await shows("Finished, 1 of 2 tasks done");

  // Tasks stay editable, an information task's value counts for nothing, and a value may stand beside "not applicable".
  await enter(page, "note", "Seen");
  expect(await markOf(page, "note")).toBe("Information");
  await press(page, "check", "No");
  await enter(page, "reading", "0");
  await shows("Finished, All tasks done");
  await inspect(page, "dark");
  await button(page, "Reopen").click();
  await shows("Open, All tasks done");
  await expect.poll(() => plant.valuesOf("check")).toMatchObject({ VALUE: false, NOT_APPLICABLE: true });
});

test("ten thousand children draw a screenful, and breadcrumbs follow the way taken", async () => {
  const model = MODEL.replace(
    "contexts:",
    "relations: { Feeds: { from: Tag, to: Tag } }\nviews: { Plant: { roots: [Tag], children: [{ link: Tag.PARENT }, { relation: Feeds }] } }\ncontexts:",
  );
  const many = Object.fromEntries(
    Array.from({ length: 10_000 }, (_, index) => [`t${index}`, ["Tag", { PARENT: "pump" }]]),
  );
  const objects = { site: PLANT.site, pump: PLANT.pump, panel: ["Tag"], ...many };
  const { page, plant } = await fieldApp("/views/Plant", { model, objects, browser: DESKTOP });
  await plant.write([{ id: "cable", class: "Feeds", values: { FROM: "panel", TO: "t9999" } }]);
  await see(page, "Choose something on the left");
  await inspect(page, "home");

  await browse(page, "site Site", "pump Feed pump");
  const list = page.getByRole("list", { name: "Objects" });
  expect(await list.getByRole("listitem").first().getAttribute("aria-setsize")).toBe("10000");
  expect(await list.getByRole("listitem").count()).toBeLessThan(40);
  await list.evaluate(({ parentElement }) => parentElement.scrollTo(0, 1e9));
  await list.getByText("t9999").click();
  await see(page, "Also under");
  const crumbs = () => page.getByRole("navigation", { name: "Breadcrumbs" }).getByRole("link").allInnerTexts();
  expect(await crumbs()).toEqual(["Plant", "site Site", "pump Feed pump"]);
  await inspect(page, "details");
  await page.reload();
  await expect.poll(crumbs).toEqual(["Plant", "site Site", "pump Feed pump"]);

  await page.goto(new URL("/objects/t9999", page.url()).href);
  await expect.poll(crumbs).toEqual(["Plant", "panel"]);
  await page.goto(new URL("/objects/gone", page.url()).href);
  await see(page, "This object is not on this device");
  await inspect(page, "not-found");
});

test("a second tab, an ended session and another user all leave the outbox whole", async () => {
  const { page, plant, network, device } = await fieldApp("/objects/order");
  await see(page, "Synced");
  await appIsInstalled(page);
  network.cut();
  const second = await device.open(page.url());
  await press(second, "check", "Yes");
  await page.bringToFront();
  await enter(page, "reading", "4");
  for (const tab of [page, second]) await see(tab, "2 unsent");
  await second.close();

  await plant.sql("delete from sessions");
  network.mend();
  await page.reload();
  await see(page, "Your session has ended");
  await inspect(page, "session-ended");
  await signOut(page);
  await signIn(page, "bob", PASSWORD);
  await see(page, "Synced");
  expect(await markOf(page, "check")).toBe("Open");

  await signOut(page);
  await signIn(page, "ann", PASSWORD);
  await expect.poll(() => plant.history("reading")).toMatchObject([{}, { user: "ann", values: { VALUE: 4 } }]);
  expect((await plant.valuesOf("check")).VALUE).toBe(true);
});

test("a refused entry waits with its reason, and one that the disk refuses stays in its editor", async () => {
  const { page, plant, network } = await fieldApp("/objects/order");
  await see(page, "Synced");
  network.cut();
  await enter(page, "reading", "4");
  await plant.release(MODEL.replace("unit: bar", "unit: bar, list: [1, 2]"));
  network.mend();
  await page.getByRole("link", { name: "1 refused" }).click();
  await see(page, "4 is not in the pick list");
  await inspect(page, "refused");
  await button(page, "Discard").click();
  await button(page, "Yes, discard").click();
  await see(page, "Nothing to send");
  await inspect(page, "nothing-to-send");

  await button(page, "Back").click();
  await page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await (await task(page, "note")).getByRole("button").click();
  await save(page, "Kept in the editor");
  await see(page, "storage is full");
  expect(await page.getByRole("textbox").inputValue()).toBe("Kept in the editor");
});

test("a user whom no context names is told so, and an empty plant says that it is empty", async () => {
  const { page, plant } = await fieldApp("/", { groups: ["visitors"], objects: {} });
  await see(page, "is in no group that the model gives the plant to");
  await inspect(page, "no-context");
  await plant.release(MODEL.replace("[technicians]", "[visitors]"));
  await button(page, "Try again").click();
  await see(page, "No work for you");
  await button(page, "Plant").click();
  await see(page, "Nothing here yet");
  await button(page, "Menu").click();
  await inspect(page, "menu");
});

test("traits are added, changed and deleted offline", async () => {
  const { page, plant, network } = await fieldApp("/objects/pump");
  await see(page, "Synced");
  network.cut();
  async function add(name, kind, value) {
    await button(page, "Add a trait").click();
    await page.getByLabel("Name", { exact: true }).fill(name);
    await page.getByLabel("Kind").selectOption(kind);
    await page.getByLabel("Value", { exact: true }).fill(value);
    await button(page, "Save").click();
  }
  await add("flow", "Number", "1,5");
  await see(page, 'already has "FLOW"');
  await inspect(page, "new-trait");
  await page.getByLabel("Name", { exact: true }).fill("Gap mm ");
  await button(page, "Save").click();
  await add("Painted", "Date", "2024-03-01");
  await add("Colour", "Text", "red");
  await button(page, /^Gap mm/).click();
  await save(page, "2");
  await button(page, /^Colour/).click();
  await button(page, "Delete").click();
  await page.getByRole("dialog").waitFor({ state: "detached" });
  await see(page, "1 Mar 2024");
  await inspect(page, "traits");

  await page.getByRole("link", { name: "5 unsent" }).click();
  await see(page, "Colour: deleted");
  network.mend();
  await button(page, "Sync now").click();
  await see(page, "Nothing to send");
  expect((await plant.objects()).find(({ id }) => id === "pump").traits).toEqual({
    "Gap mm": 2,
    Painted: "2024-03-01",
  });
  await button(page, "Back").click();
  await button(page, "History").click();
  await see(page, "Gap mm: 1.5");
});

test("a phone that was closed during a restore sends again what the server has lost", async () => {
  const { page, plant, device } = await fieldApp("/objects/order");
  await see(page, "Synced");
  const { restore } = await backUp(plant);
  await enter(page, "reading", "4");
  await expect.poll(() => plant.valuesOf("reading")).toHaveProperty("VALUE", 4);
  await see(page, "Synced");
  const address = page.url();
  await page.close();

  await restore();
  expect(await plant.valuesOf("reading")).not.toHaveProperty("VALUE");
  await device.open(address);
  await expect.poll(() => plant.valuesOf("reading")).toHaveProperty("VALUE", 4);
});

test("a reading taken offline in bar arrives after the model has moved to kPa", async () => {
  const { page, plant, network } = await fieldApp("/objects/order");
  await see(page, "Synced");
  network.cut();
  await enter(page, "reading", "1.1");
  const inKpa = "work: { value: KPA }, properties: { KPA: { type: double, unit: kPa";
  const migrations = "migrations: { kpa: [{ class: Reading, property: VALUE, renameTo: KPA, multiply: 100 }] }";
  await plant.release(MODEL.replace("properties: { VALUE: { type: double, unit: bar", inKpa) + migrations);
  network.mend();
  await page.reload();
  await see(page, "110 kPa");
  await see(page, "Synced");
});
