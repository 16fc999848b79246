import { randomUUID } from "node:crypto";
import { link, mkdir, open, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { codeOf } from "../base/problem.ts";

/** Creates a file whole and flushed to disk. Answers false, and changes nothing, when the name is taken. */
export async function writeDurably(path: string, content: string | Uint8Array, mode = 0o666): Promise<boolean> {
  const folder = dirname(path);
  await mkdir(folder, { recursive: true });
  const draft = join(folder, `.${randomUUID()}.tmp`);
  try {
    const file = await open(draft, "wx", mode);
    await file
      .writeFile(content)
      .then(() => file.sync())
      .finally(() => file.close());
    if (!(await publish(draft, path))) return false;
  } finally {
    await rm(draft, { force: true });
  }
  await flushFolder(folder);
  return true;
}

/** A new name is safe only once its folder is flushed too. Windows has no such call. */
export async function flushFolder(folder: string): Promise<void> {
  if (process.platform === "win32") return;
  const handle = await open(folder, "r");
  await handle.sync().finally(() => handle.close());
}

/** A hard link fails if the name is taken, where a rename would overwrite. Some network shares have only the rename. */
async function publish(draft: string, path: string): Promise<boolean> {
  try {
    await link(draft, path);
  } catch (error) {
    if (codeOf(error) === "EEXIST" || (await stat(path).catch(() => undefined))) return false;
    await rename(draft, path);
  }
  return true;
}
