import { existsSync } from "node:fs";
import { statfs } from "node:fs/promises";
import { dirname } from "node:path";

/** The folder itself, or the one in which it would be made. */
export function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

/** In bytes, on the disk that holds the folder. */
export async function readRoom(folder: string): Promise<{ free: number; size: number }> {
  const { bavail, blocks, bsize } = await statfs(nearestExisting(folder));
  return { free: bavail * bsize, size: blocks * bsize };
}
