import { once } from "node:events";
import { cp, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { createToken } from "../../src/auth/tokens.ts";
import { createProgram } from "../../src/cli/program.ts";
import { MemoryFileStorage, MemoryStorage, openDevice } from "../../src/device/index.ts";
import { DATABASE_FILE, fileFolders, openProject } from "../../src/server/project.ts";
import { startServer } from "../../src/server/start.ts";
import { sendMessages, workOffline, workOnline } from "./story.ts";

const PROJECT = fileURLToPath(new URL("project", import.meta.url));
const CLASSES = ["Tag", "Package", "Reading", "Document", "Feeds"];
const HUB_PATHS = ["messages", "messages/1", "messages/1/payload", "messages/2", "queues", "work-items"];

/** Runs a small plant on this version, and keeps in `target` all that it stored and what it answered. */
export async function writeFixture(target: string): Promise<void> {
  if (process.env.DATABASE_URL) throw new Error("Unset DATABASE_URL. The fixture is made on SQLite.");
  const folder = await mkdtemp(join(tmpdir(), "walkdown-fixture-"));
  const keep = (name: string, value: unknown) => writeFile(join(target, name), `${JSON.stringify(value, null, 1)}\n`);
  try {
    await cp(PROJECT, folder, { recursive: true });
    await walkdown(folder, "model", "release");
    await walkdown(folder, "import", join(folder, "tags.csv"), "--mapping", "tags");
    const { known, device } = await live(folder);

    await cp(PROJECT, join(target, "project"), { recursive: true });
    await cp(fileFolders(folder, {}).archive, join(target, "archive"), { recursive: true });
    await walkdown(folder, "backup", join(target, "plant.backup"));
    await writeFile(join(target, "walkdown.db.gz"), gzipSync(await readFile(join(folder, DATABASE_FILE))));
    await keep("known.json", known);
    await keep("device.json", device);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function walkdown(folder: string, ...args: string[]): Promise<unknown> {
  return createProgram().parseAsync([...args, "--project", folder], { from: "user" });
}

/** Plays the story against a server, and stops that again. */
async function live(folder: string): Promise<{ known: object; device: object }> {
  const erp = await refusingErp();
  const project = await openProject(folder, { ERP_URL: erp.url });
  const { url, newUsers, close } = await startServer(project, { port: 0 });
  try {
    const token = await createToken(project.database, { name: "admin", admin: true });
    const tokenOf = (name: string) => createToken(project.database, { name, groups: ["technicians"] });
    const [api, deviceToken] = [client(url, token), await tokenOf("tablet")];
    const [storage, fileStorage] = [new MemoryStorage(), new MemoryFileStorage()];
    const device = await openDevice({ url, token: deviceToken, storage, fileStorage });

    await workOnline(device, await openDevice({ url, token: await tokenOf("bob") }));
    await sendMessages(api);
    await walkdown(folder, "hub", "archive", "--older-than", "1ms");
    await device.sync();
    await workOffline(device);

    const shown = Object.fromEntries(CLASSES.map((name) => [name, device.objects(name)]));
    return {
      known: { token, deviceToken, user: newUsers[0], key: erp.keys[0], answers: await ask(api), shown },
      device: { ...(await storage.read(0)), files: await filesOf(fileStorage) },
    };
  } finally {
    await close();
    await project.database.close();
    erp.close();
  }
}

function client(url: string, token: string) {
  return async (path: string, body?: object) => {
    const request = body && { method: "POST", body: JSON.stringify(body) };
    const response = await fetch(url + path, { headers: { authorization: `Bearer ${token}` }, ...request });
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
    return response.json();
  };
}

/** The answers that every later version must still give, by path. */
async function ask(api: ReturnType<typeof client>): Promise<Record<string, unknown>> {
  const answers: Record<string, unknown> = {};
  const note = async (path: string) => {
    const answer = await api(path);
    answers[path] = answer;
    return answer;
  };
  for (const name of CLASSES) {
    for (const { id } of (await note(`/api/objects?class=${name}`)).items) await note(`/api/objects/${id}/history`);
  }
  for (const path of ["conflicts", "users", ...HUB_PATHS.map((each) => `hub/${each}`)]) await note(`/api/${path}`);
  return answers;
}

async function filesOf(storage: MemoryFileStorage): Promise<object[]> {
  const withText = async (record: { hash: string }) => ({
    record,
    text: new TextDecoder().decode(await storage.read(record.hash)),
  });
  return Promise.all((await storage.list()).map(withText));
}

async function refusingErp() {
  const keys: unknown[] = [];
  const server = createServer(({ headers }, response) => {
    keys.push(headers["idempotency-key"]);
    response.writeHead(503, { connection: "close" }).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as { port: number };
  return { url: `http://127.0.0.1:${port}`, keys, close: () => server.close() };
}
