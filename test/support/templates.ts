import { releaseTexts } from "../../src/repository/releases.ts";
import { see } from "./browser.ts";
import { fieldApp } from "./field.ts";

export const MODEL = `
classes:
  Unit:
    title: "{NAME}"
    subtitle: "{CODE}"
    sort: [CODE]
    classifications: [childItemTemplate, childAreaTemplate, contentAreaTemplate]
    children: [Job]
    properties:
      CODE: { type: string }
      NAME: { type: string, priority: 5 }
      NOTE: { type: string }
      FLOW: { type: double, unit: m³/h, limits: { max: 500 } }
      STATE: { type: integer, list: { 1: Running, 2: Standby } }
      SAFE: { type: boolean }
      CHECKED: { type: date }
      SEEN: { type: datetime }
      BAND: { type: double, range: minNormMax }
      PERMIT: { type: string, reauthenticate: true }
      SERIAL: { type: string, readOnly: true }
      COST: { type: integer }
      SPARE: { type: link, target: Unit }
      PARENT: { type: link, target: Unit }
  Vessel: { extends: Unit, classifications: [scanToUnlock] }
  Job:
    classifications: [templatable, project]
    work: { role: package }
    title: "{NAME}"
    properties:
      CODE: { type: string }
      NAME: { type: string }
      STATE: { type: integer }
      UNIT: { type: link, target: Unit }
  Check:
    work: { role: task }
    properties:
      CODE: { type: string }
      PACKAGE: { type: link, target: Job }
      VALUE: { type: boolean }
views:
  Plant:
    roots: [Unit]
    children: [{ link: Unit.PARENT }, { link: Job.UNIT }, { link: Check.PACKAGE }]
queries:
  Jobs: { class: Job, uid: 7d1c, templates: true, search: [STATE] }
contexts:
  Field: { groups: [technicians] }
rights:
  - { class: Unit, properties: [COST], right: none }
`;

export const OBJECTS = {
  hall: ["Unit", { NAME: "Hall", STATE: 1, SPARE: "b" }],
  a: [
    "Unit",
    {
      NAME: "Feed pump",
      PARENT: "hall",
      STATE: 1,
      FLOW: 12.5,
      SAFE: true,
      CHECKED: "2026-03-01",
      COST: 900,
      SERIAL: "S1",
    },
  ],
  b: ["Unit", { NAME: 'Drain "B" pump', PARENT: "hall", STATE: 2, FLOW: 40, CHECKED: "2026-05-20" }],
  c: ["Vessel", { NAME: "Tank", PARENT: "hall" }],
  motor: ["Unit", { NAME: "Motor", PARENT: "a" }],
  job: ["Job", { NAME: "Service", UNIT: "b" }],
  check: ["Check", { PACKAGE: "job" }],
  oil: ["Job", { NAME: "Oil change", IS_TEMPLATE: true, STATE: 1 }],
  paint: ["Job", { NAME: "Paint", IS_TEMPLATE: true, STATE: 2 }],
};

/** The field app on that plant. `release` brings other templates to it, and `go` opens an address without a reload. */
export async function templatedApp({ model = MODEL, objects = OBJECTS, ...options } = {}) {
  const app = await fieldApp("/", { model, objects, ...options });
  const { plant, page } = app;
  await see(page, "Synced");
  let releases = 0;

  const go = (path) => page.evaluate((to) => history.pushState(null, "", to), path);
  async function release(templates, path, source = model) {
    const name = `Release ${++releases}`;
    const result = await releaseTexts(plant.database, {
      model: `name: ${name}\n${source}`,
      templates,
      user: "planner",
    });
    await page.goto(app.network.url);
    await page.getByRole("heading", { name, exact: true }).waitFor();
    await go(path);
    return result;
  }
  return { ...app, go, release };
}
