import { accessSync, constants, existsSync, readdirSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { attempt, codeOf, Problem } from "../../base/problem.ts";
import { count, formatBytes } from "../../base/words.ts";
import { TAKEN } from "../../exchange/feeds.ts";
import { expand } from "../../hub/steps/template.ts";
import { nearestExisting, readRoom } from "../operations/room.ts";
import { DATA_FOLDER, fileFolders } from "../project.ts";
import { error, orSound, type Subject, type Verdict, warning } from "./findings.ts";

const [FULL_BYTES, LOW_BYTES] = [100e6, 1e9];
const LOW_SHARE = 0.05;
const STUCK_AFTER_MS = 5 * 60_000;

/** Those that a server writes to, each with its purpose. */
function foldersOf(subject: Subject): [purpose: string, path: string][] {
  const { directory, config = {} } = subject;
  return [
    ["data", join(directory, DATA_FOLDER)],
    ["archives", fileFolders(directory, config).archive],
    ["large imports", tmpdir()],
    ...watchedFolders(subject).map(([name, path]): [string, string] => [`the interface ${name}`, path]),
  ];
}

function watchedFolders({ directory, project }: Subject): [name: string, path: string][] {
  return [...(project?.hub.definition.interfaces.values() ?? [])].flatMap(({ name, watch }) => {
    // The check of the interfaces has told of a missing variable.
    const folder = watch && attempt(() => expand(watch.folder, project?.variables ?? {}));
    return folder === undefined || folder instanceof Problem ? [] : [[name, resolve(directory, folder)]];
  });
}

export async function checkFolders(subject: Subject): Promise<Verdict[]> {
  const folders = foldersOf(subject);
  const unusable = folders.map(([purpose, path]) => {
    const obstacle = obstacleToWriting(nearestExisting(path));
    const fix = "Make it a folder that the server's user may write to, or name another.";
    return obstacle !== undefined && error(`${path}, for ${purpose}, cannot be written to: ${obstacle}.`, fix);
  });
  const stuck = watchedFolders(subject).map(([, path]) => checkTaken(join(path, TAKEN)));
  return orSound([...unusable, ...stuck], `This user may write to all ${folders.length}.`);
}

function obstacleToWriting(folder: string): string | undefined {
  if (!statSync(folder).isDirectory()) return `${folder} is a file`;
  try {
    accessSync(folder, constants.R_OK | constants.W_OK | constants.X_OK);
    return undefined;
  } catch (cause) {
    return codeOf(cause);
  }
}

/** Moving a file there sets its ctime. */
function checkTaken(folder: string): Verdict | undefined {
  const isOld = (name: string): boolean =>
    (statSync(join(folder, name), { throwIfNoEntry: false })?.ctimeMs ?? Date.now()) < Date.now() - STUCK_AFTER_MS;
  const { length } = existsSync(folder) ? readdirSync(folder).filter(isOld) : [];
  if (length === 0) return undefined;
  return warning(
    `${folder} holds ${count(length, "file")} that became no message.`,
    "The server's log has the cause. It keeps trying until that is mended or the file is removed.",
  );
}

export async function checkDisk(subject: Subject): Promise<Verdict[]> {
  const byDisk = new Map(
    foldersOf(subject)
      .toReversed()
      .map(([, path]) => [statSync(nearestExisting(path)).dev, path]),
  );
  const rooms = await Promise.all([...byDisk.values()].map(async (path) => ({ path, ...(await readRoom(path)) })));
  const fix = 'Make room. "walkdown hub archive" and "walkdown prune" free some inside the database.';
  return orSound(
    rooms.map(({ path, free, size }) => {
      const message = `The disk of ${path} has ${formatBytes(free)} left of ${formatBytes(size)}.`;
      if (free < FULL_BYTES) return error(message, fix);
      return free < Math.max(LOW_BYTES, size * LOW_SHARE) && warning(message, fix);
    }),
    `${formatBytes(Math.min(...rooms.map(({ free }) => free)))} free.`,
  );
}
