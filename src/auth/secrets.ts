import { createHash, randomBytes, randomInt, scrypt, timingSafeEqual } from "node:crypto";

interface Cost {
  N: number;
  r: number;
  p: number;
}

/** 32 MB and three passes: one of OWASP's settings for scrypt. Each hash names its own, so this can rise. */
const COST: Cost = { N: 2 ** 15, r: 8, p: 3 };

/** No letters that look alike, and none that need a phone's shift key. */
const PASSWORD_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789";

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const hash = await derive(password, salt, COST);
  return ["scrypt", COST.N, COST.r, COST.p, salt.toString("base64url"), hash.toString("base64url")].join("$");
}

/** Takes as long without a stored hash as with one, so the time does not tell which names exist. */
export async function verifyPassword(password: string, stored: string | null | undefined): Promise<boolean> {
  if (!stored) return hashPassword(password).then(() => false);
  const [, N, r, p, salt = "", hash = ""] = stored.split("$");
  const actual = await derive(password, Buffer.from(salt, "base64url"), { N: Number(N), r: Number(r), p: Number(p) });
  return timingSafeEqual(actual, Buffer.from(hash, "base64url"));
}

function derive(password: string, salt: Buffer, cost: Cost): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = { ...cost, maxmem: 256 * cost.N * cost.r };
    scrypt(password.normalize("NFKC"), salt, 32, options, (error, hash) => (error ? reject(error) : resolve(hash)));
  });
}

/** Four groups of four, about 79 bits. */
export function generatePassword(): string {
  const group = (): string =>
    Array.from({ length: 4 }, () => PASSWORD_ALPHABET[randomInt(PASSWORD_ALPHABET.length)]).join("");
  return Array.from({ length: 4 }, group).join("-");
}

export function generateSecret(): string {
  return randomBytes(32).toString("base64url");
}

/** Session and token secrets are random, so a fast hash protects them as well as a slow one would. */
export function hashSecret(secret: string): string {
  return createHash("sha256").update(secret).digest("base64url");
}
