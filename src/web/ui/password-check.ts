// Lets the app ask for the password again with no network. It is kept only where the model calls for that.

const STORAGE_KEY = "walkdown.password-check";
/** OWASP's figure for PBKDF2 with SHA-256, which is the only slow hash that browsers have. */
const ITERATIONS = 600_000;

interface Check {
  user: string;
  salt: string;
  hash: string;
}

/** Over plain HTTP a browser has no such hash, and the server is asked each time. */
export async function keepPasswordCheck(user: string, password: string): Promise<void> {
  if (!isSecureContext) return;
  const salt = crypto.randomUUID();
  localStorage.setItem(STORAGE_KEY, JSON.stringify({ user, salt, hash: await derive(password, salt) } satisfies Check));
}

export function forgetPasswordCheck(): void {
  localStorage.removeItem(STORAGE_KEY);
}

/** Undefined when the device cannot tell. */
export async function isPasswordOf(user: string, password: string): Promise<boolean | undefined> {
  const check = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "null") as Check | null;
  return check?.user === user ? check.hash === (await derive(password, check.salt)) : undefined;
}

async function derive(password: string, salt: string): Promise<string> {
  const bytesOf = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text.normalize("NFKC"));
  const key = await crypto.subtle.importKey("raw", bytesOf(password), "PBKDF2", false, ["deriveBits"]);
  const bits = await crypto.subtle.deriveBits(
    { name: "PBKDF2", hash: "SHA-256", salt: bytesOf(salt), iterations: ITERATIONS },
    key,
    256,
  );
  return btoa(String.fromCharCode(...new Uint8Array(bits)));
}
