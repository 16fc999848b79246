import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { plantMaintenance } from "../../src/maintenance/index.ts";
import { member, testPlant } from "./plant.ts";
import { standInSap } from "./stand-in.ts";

const example = (name) => readFileSync(new URL(`../../examples/sap-pm/${name}`, import.meta.url), "utf8");

/** The example's interfaces with its two choices made, and with short waits. */
export function sapPmInterfaces({ route = "odata", polls = true, repeatable = false, wait = "20ms" } = {}) {
  const text = example("interfaces.yaml")
    .replace("&route odata", `&route ${route}`)
    .replaceAll("# repeatable: true", repeatable ? "repeatable: true" : "")
    .replace("wait: 30s", `wait: ${wait}`)
    .replace("maxRuns: 120", "maxRuns: 100000")
    .replace("&every 10s", "&every 1s");
  return polls ? text : text.replace(/ {2}# From SAP, by OData.*(?=\nrights:)/s, "");
}

/** The example in this process, served, with a stand-in of its own. */
export async function sapPm(dialect = "sqlite", { change = (text) => text, files, sap: given, ...choices } = {}) {
  const sap = given ?? (await standInSap());
  const plant = await testPlant(dialect, {
    model: example("model.yaml"),
    objects: [],
    files,
    interfaces: change(sapPmInterfaces(choices)),
    config: plantMaintenance,
    env: sap.variables,
  });
  const server = await plant.serve();
  const sender = await server.as(member("sap", "sap"));
  const messages = async (query = "") => (await server.api.get(`/api/hub/messages?limit=200&${query}`)).items;
  const all = async (className) => (await plant.stored()).filter((object) => object.class === className);

  /** Waits until the hub has nothing left to do, and expects no failure. */
  const settled = () =>
    expect.poll(async () => (await messages()).filter(({ status }) => status !== "SUCC")).toEqual([]);
  const sendIdocs = () => sap.control("idocs", { url: server.url, user: "sap", password: sender.token }).then(settled);
  return { sap, plant, server, sender, messages, all, settled, sendIdocs };
}

/** A task on a device, by its order's number and its step or measuring point. */
export function taskOn(device, order, key) {
  const { id } = orderOn(device, order);
  return device.objects("Task").find(({ values }) => values.PACKAGE === id && (values.STEP ?? values.POINT) === key);
}

export const orderOn = (device, number) => device.objects("Order").find(({ values }) => values.ORDER === number);
