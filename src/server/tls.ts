import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { createSecureContext, type SecureContextOptions, Server } from "node:tls";
import { messageOf, Problem } from "../base/problem.ts";
import type { Project } from "./project.ts";

const RENEW_EVERY_MS = 60 * 60_000;

type Place = Pick<Project, "directory" | "config">;

/** Undefined for a server that speaks plain HTTP. */
export async function readTls({ directory, config: { tls } }: Place): Promise<SecureContextOptions | undefined> {
  if (!tls) return undefined;
  try {
    const [cert, key] = await Promise.all([tls.cert, tls.key].map((path) => readFile(resolve(directory, path))));
    const options = { cert, key, passphrase: tls.passphrase, minVersion: "TLSv1.2" } as const;
    createSecureContext(options);
    return options;
  } catch (cause) {
    throw new Problem(
      "invalid_file",
      `"tls" needs a PEM certificate (${tls.cert}) and its key (${tls.key}): ${messageOf(cause)}`,
      { cause },
    );
  }
}

/** Picks up a renewed certificate without a restart. While the files are unsound, the last good one stays. */
export function renewTls(place: Place, server: unknown, onError: (error: unknown) => void): () => Promise<void> {
  const renew = async (): Promise<void> => {
    const options = await readTls(place);
    if (options && server instanceof Server) server.setSecureContext(options);
  };
  const timer = setInterval(() => renew().catch(onError), RENEW_EVERY_MS).unref();
  return async () => clearInterval(timer);
}
