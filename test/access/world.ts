import { createHash } from "node:crypto";
import { onTestFinished } from "vitest";
import { startSession } from "../../src/auth/sessions.ts";
import { showUser } from "../../src/auth/users.ts";
import { openProject } from "../../src/server/project.ts";
import { startServer } from "../../src/server/start.ts";
import { SCHEMA_VERSION, tablesOf } from "../../src/store/migrate.ts";
import { apiClient } from "../support/http.ts";
import { testPlant } from "../support/plant.ts";
import { shutdownModel, WORKS } from "../support/shutdown.ts";

/** Stands in everything that is the owner's. No answer to anyone else may hold it. */
export const SECRET = "combination-4711";

const USERS = { owner: { groups: ["north"] }, other: { groups: ["south"] }, nobody: {}, admin: { admin: true } };

/** The owner has the north of the plant, and the other user has the south. */
export const TWO_CREWS = shutdownModel(`  South: { roots: [{ class: Tag, where: { CODE: south } }], children: *items }
contexts:
  North: { groups: [north], views: [North] }
  South: { groups: [south], views: [South] }`);

export const hashOf = (content) => createHash("sha256").update(content).digest("hex");

/** A client with a session of its own, made without the slow hash of a sign-in. */
export async function sessionFor({ database }, url, name) {
  const signIn = { provider: null, seconds: 3600, address: "127.0.0.1" };
  const { secret } = await startSession(database, await showUser(database, name), signIn);
  return apiClient(url, undefined, { cookie: `walkdown_session=${secret}` });
}

async function addUser(plant, name, { admin = false, groups = [] } = {}) {
  const row = { id: name, name, admin: Number(admin), groups: JSON.stringify(groups), created_at: 0 };
  await plant.database.write((tx) => tx.insertMany("users", [row]));
}

/** A running plant in which owner, other, nobody and admin are signed in. */
export async function openWorld(options = {}, dialect = "sqlite") {
  const plant = await testPlant(dialect, { model: TWO_CREWS, objects: WORKS, ...options });
  const server = await plant.serve();
  const callers = {};
  for (const [name, rights] of Object.entries(USERS)) {
    await addUser(plant, name, rights);
    callers[name] = await sessionFor(plant, server.url, name);
  }
  const tables = tablesOf(SCHEMA_VERSION).filter((table) => !["hub_workers", "hub_watches"].includes(table));
  const stored = async () =>
    Object.fromEntries(await Promise.all(tables.map(async (name) => [name, await plant.sql(`select * from ${name}`)])));
  return { plant, server, callers, stored };
}

/** Another server on the same database, which shares nothing else with the first. */
export async function secondNode({ directory, environment, config }) {
  const project = await openProject(directory, environment, config);
  const server = await startServer(project, { port: 0 });
  onTestFinished(() => server.close().then(() => project.database.close()));
  return server;
}

/** The same caller, at another server. */
export const at = ({ url }, client) => apiClient(url, undefined, client.headers);
