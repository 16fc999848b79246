// A list of 10,000 children in the built app, from the tap to the laid-out rows: built in, and drawn by templates.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { createUser } from "../dist/auth/users.js";
import { releaseTexts } from "../dist/repository/releases.js";
import { openProject } from "../dist/server/project.js";
import { startServer } from "../dist/server/start.js";
import findChromium from "../test/support/chromium.ts";
import { MODEL, objectsOf } from "./browser/plant.ts";
import { median, verdict } from "./support.ts";

const CHILDREN = 10_000;
const ROUNDS = 15;
const PASSWORD = "only for this benchmark";

const ITEM = `
<Grid ColumnDefinitions="Auto, *, Auto" RowDefinitions="Auto, Auto" ColumnSpacing="14" Padding="16,10">
  <ObjectIcon Grid.RowSpan="2" />
  <TextBlock Grid.Column="1" FontWeight="Medium" Text="{Binding Title}" />
  <TextBlock Grid.Column="1" Grid.Row="1" FontSize="Small" Text="{Binding Properties.VisibleItems[STATE].DisplayValue}" />
  <TextBlock Grid.Column="2" Text="{Binding Values[PRESSURE], StringFormat='Drawn {0:F1} bar'}" />
  <Ellipse Grid.Column="2" Grid.Row="1" Width="12" Height="12" Fill="Red"
           Visibility="{Binding Values[CRITICAL], Converter={StaticResource BoolToVisConverter}}" />
</Grid>`;

const SETUPS = {
  "built in": {},
  "a custom item template": { "ChildItem.xaml": ITEM },
  "the same in a custom list": {
    "ChildItem.xaml": ITEM,
    "ChildArea.xaml": '<ListView ItemsSource="{Binding Children.Items}" />',
  },
};

export async function templates() {
  findChromium();
  const objects = objectsOf(10 * CHILDREN).slice(0, CHILDREN + 1);
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM_PATH,
    args: ["--disable-gpu", "--disable-background-networking", "--disable-component-update"],
  });
  const apps = [];
  try {
    for (const files of Object.values(SETUPS)) apps.push(await openApp(browser, files, objects));
    // In turns, so that a busy moment of the machine falls on all alike.
    for (let round = 0; round < ROUNDS; round++) {
      for (const { page, times, isCustom } of apps) {
        await page.bringToFront();
        times.push(await page.evaluate(drawAndScroll, [objects[0].id, isCustom]));
      }
    }
  } finally {
    await browser.close();
    for (const { close } of apps) await close();
  }

  for (const [key, label] of Object.entries({ draw: "drawing the list", scroll: "ten screens of scrolling" })) {
    const [builtIn, ...custom] = apps.map(({ times }) => median(times.map((each) => each[key])));
    for (const [index, time] of custom.entries()) {
      const what = `${label} with ${Object.keys(SETUPS)[index + 1]}, ${time.toFixed(0)} ms against ${builtIn.toFixed(0)} ms`;
      verdict(what, time / builtIn, { atMost: 2 });
    }
  }
}

async function openApp(browser, files, objects) {
  const folder = mkdtempSync(join(tmpdir(), "walkdown-bench-"));
  writeFileSync(join(folder, "model.yaml"), MODEL);
  const project = await openProject(folder, {}, { firstUsers: [] });
  await releaseTexts(project.database, { model: MODEL, templates: files, user: "bench" });
  const origin = { source: "import", sourceName: "bench", user: "bench" };
  await project.repository.write((writer) => writer.write(objects, origin));
  await createUser(project.database, { name: "ann", admin: true, groups: [] }, PASSWORD);
  const server = await startServer(project, { port: 0 });

  const page = await browser.newPage({ viewport: { width: 390, height: 844 }, serviceWorkers: "block" });
  page.setDefaultTimeout(120_000);
  await page.goto(server.url);
  await page.getByLabel("Name").fill("ann");
  await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
  await page.getByRole("button", { name: "Sign in" }).last().click();
  await page.getByRole("listitem").waitFor();
  async function close() {
    await server.close();
    await project.database.close();
    rmSync(folder, { recursive: true });
  }
  return { page, close, times: [], isCustom: Object.keys(files).length > 0 };
}

/** Runs in the page. Waiting for a frame is left out, since that would hide a difference. */
async function drawAndScroll([id, isCustom]) {
  // A posted message is the next task, without the 4 ms that a repeated timer waits.
  const { port1, port2 } = new MessageChannel();
  port1.start();
  const turn = {
    next() {
      port2.postMessage(0);
      return new Promise((resolve) => port1.addEventListener("message", resolve, { once: true }));
    },
  };
  history.pushState(null, "", "/device");
  while (document.querySelector("li")) await turn.next();

  const start = performance.now();
  history.pushState(null, "", `/objects/${id}`);
  while (!document.querySelector("li[aria-setsize='10000']")?.offsetHeight) await turn.next();
  const draw = performance.now() - start;
  const list = document.querySelector("li").parentElement;
  if (list.textContent.includes("Drawn") !== isCustom) throw new Error("The wrong template drew the rows.");

  const second = performance.now();
  for (let screen = 1; screen <= 10; screen++) {
    const first = list.firstElementChild;
    list.parentElement.scrollTop = screen * 20_000;
    list.parentElement.dispatchEvent(new Event("scroll"));
    while (list.firstElementChild === first || !list.firstElementChild.offsetHeight) await turn.next();
  }
  return { draw, scroll: performance.now() - second };
}
