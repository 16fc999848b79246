import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import { Problem } from "../../base/problem.ts";
import type { Variables } from "../steps/template.ts";

const SHORTEST_SECRET = 32;
const CIPHER = "aes-256-gcm";

function keyOf({ WALKDOWN_SECRET: secret = "" }: Variables): Buffer {
  if (secret.length >= SHORTEST_SECRET) return Buffer.from(hkdfSync("sha256", secret, "", "proxy credentials", 32));
  throw new Problem(
    "invalid_value",
    `Stored credentials are encrypted. Set WALKDOWN_SECRET to at least ${SHORTEST_SECRET} random characters on every server.`,
  );
}

/** Encrypts text for the database, under a key that only the environment holds. */
export function seal(variables: Variables, text: string): string {
  const nonce = randomBytes(12);
  const cipher = createCipheriv(CIPHER, keyOf(variables), nonce);
  const data = Buffer.concat([cipher.update(text), cipher.final()]);
  return ["v1", ...[nonce, data, cipher.getAuthTag()].map((part) => part.toString("base64url"))].join(".");
}

export function unseal(variables: Variables, sealed: string): string {
  const key = keyOf(variables);
  const [, nonce = "", data = "", tag = ""] = sealed.split(".");
  try {
    const decipher = createDecipheriv(CIPHER, key, Buffer.from(nonce, "base64url"), { authTagLength: 16 });
    decipher.setAuthTag(Buffer.from(tag, "base64url"));
    return Buffer.concat([decipher.update(data, "base64url"), decipher.final()]).toString();
  } catch {
    throw new Problem(
      "invalid_value",
      "The stored credentials were encrypted under another WALKDOWN_SECRET. Post them again.",
    );
  }
}
