import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { createToken } from "../../src/auth/tokens.ts";
import { Access } from "../../src/content/access.ts";
import { toPlantObject } from "../../src/content/objects.ts";
import { openDevice } from "../../src/device/index.ts";
import { compileModel } from "../../src/model/compile.ts";
import { listConflicts } from "../../src/repository/conflicts.ts";
import { listHistory } from "../../src/repository/history.ts";
import { ObjectCache } from "../../src/repository/object-cache.ts";
import { listObjects } from "../../src/repository/object-rows.ts";
import { Reader } from "../../src/repository/reader.ts";
import { releaseModel } from "../../src/repository/releases.ts";
import { readState } from "../../src/repository/state.ts";
import { openProject } from "../../src/server/project.ts";
import { startServer } from "../../src/server/start.ts";
import { writeBackup } from "../../src/store/backup/backup.ts";
import { checkBackup, restoreBackup } from "../../src/store/backup/restore.ts";
import { pull } from "../../src/sync/pull.ts";
import { push } from "../../src/sync/push.ts";
import { apiClient } from "./http.ts";
import { MODEL, objectsOf, PLANT } from "./model.ts";
import { environmentFor, folderWith } from "./places.ts";

export const ADMIN = { id: "admin", name: "admin", admin: true, groups: [] };
export const IMPORT = { source: "import", sourceName: "seed.csv", user: "planner" };
export const member = (name, ...groups) => ({ id: name, name, admin: false, groups });

const ALL = { limit: 1_000_000 };
const overTheWire = (value) => JSON.parse(JSON.stringify(value));

/** A project in this process, on a real database, with a released model and a few objects. */
export async function testPlant(dialect, options = {}) {
  const { model = MODEL, objects = PLANT, interfaces = "", files = {}, config = {}, env = {} } = options;
  const folder = folderWith({ "interfaces.yaml": interfaces, ...files });
  const environment = { ...(await environmentFor(dialect)), ...env };
  const project = await openProject(folder, environment, { firstUsers: [], ...config });
  const { database, repository } = project;
  onTestFinished(() => database.close());

  const release = (source, more) =>
    releaseModel(database, { definition: compileModel("model.yaml", source), source, user: "planner", ...more });
  const write = (edits, origin = IMPORT) => repository.write((writer) => writer.write(edits, origin));
  await release(model);
  await write(objectsOf(objects));

  const transportFor = (user) => ({
    pull: async (request) => overTheWire(await pull(repository, user, overTheWire(request))),
    push: async (request) => overTheWire(await push(repository, user, overTheWire(request), config.hooks)),
  });
  const stored = async () => (await listObjects(database, undefined, ALL)).items;

  return {
    ...project,
    environment,
    release,
    write,
    transportFor,
    stored,
    objects: async () => (await stored()).map(toPlantObject),
    valuesOf: async (id) => (await stored()).find((object) => object.id === id)?.values,
    referrers: (id) =>
      repository.read(({ session, model }) => new ObjectCache(session).explore(model, (graph) => graph.referrers(id))),
    history: async (id) => (await listHistory(database, id, ALL)).items.toReversed(),
    conflicts: () =>
      repository.read(
        async ({ session, model }) => (await listConflicts(new Reader(session, new Access(model, ADMIN)), ALL)).items,
      ),
    sql: (text) => database.write(async (tx) => (await tx.connection.execute(text)).rows),

    /** A synced device. `wrap` may put faults between it and the server. */
    async device(name = "ann", { wrap = (transport) => transport, ...parts } = {}) {
      const device = await openDevice({
        url: "",
        transport: wrap(transportFor(member(name, "technicians"))),
        ...parts,
      });
      await device.sync();
      return device;
    },

    async serve() {
      const server = await startServer(project, { port: 0 });
      onTestFinished(() => server.close());
      const as = async (token) => apiClient(server.url, await createToken(database, token));
      async function connect(principal, parts) {
        const opened = await openDevice({ url: server.url, token: principal && (await as(principal)).token, ...parts });
        await opened.sync();
        return opened;
      }
      return { ...server, as, connect, api: await as({ name: "admin", admin: true }) };
    },
  };
}

/** A promise with its resolver, for holding one party at a chosen point. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

/** Backs a plant up now. `restore` puts it back to that state. */
export async function backUp({ database, hub }) {
  const path = join(folderWith(), "plant.backup");
  const folders = { archive: hub.archiveFolder };
  await writeBackup(database, folders, path);
  return { path, restore: async () => restoreBackup(database, folders, path, await checkBackup(path)) };
}

/** Sends a mutation that no device has checked, and gives its refusal, if any. */
export async function forged(plant, mutation, user = member("ann", "technicians")) {
  const entry = {
    id: randomUUID(),
    number: 1,
    mutation,
    at: new Date().toISOString(),
    seen: 2 ** 30,
    epoch: (await readState(plant.database)).epoch,
  };
  return (await plant.transportFor(user).push({ device: randomUUID(), mutations: [entry] })).results[0].refusal;
}
