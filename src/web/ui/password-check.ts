// Lets the app ask for the password again with no network, or for the PIN of a user with single sign-on. It is kept
// only where the model calls for that.

const STORAGE_KEY = "walkdown.password-check";
/** OWASP's figure for PBKDF2 with SHA-256, which is the only slow hash that browsers have. */
const ITERATIONS = 600_000;
const PIN_TRIES = 5;

interface Check {
  user: string;
  salt: string;
  hash: string;
  /** Only for a PIN, which is short enough to guess. */
  triesLeft?: number | undefined;
}

/** Over plain HTTP a browser has no such hash, and the server is asked each time. */
export async function keepPasswordCheck(user: string, password: string, triesLeft?: number): Promise<void> {
  if (!isSecureContext) return;
  const salt = crypto.randomUUID();
  store({ user, salt, hash: await derive(password, salt), triesLeft });
}

export function keepPin(user: string, pin: string): Promise<void> {
  return keepPasswordCheck(user, pin, PIN_TRIES);
}

export function hasPin(user: string): boolean {
  return !!checkOf(user)?.triesLeft;
}

export async function isPinOf(user: string, pin: string): Promise<boolean> {
  const check = checkOf(user);
  if (!check?.triesLeft) return false;
  // Counted first, so that closing the page gives no try back.
  store({ ...check, triesLeft: check.triesLeft - 1 });
  const isRight = check.hash === (await derive(pin, check.salt));
  if (isRight) store({ ...check, triesLeft: PIN_TRIES });
  return isRight;
}

export function forgetPasswordCheck(): void {
  localStorage.removeItem(STORAGE_KEY);
}

/** Undefined when the device cannot tell. */
export async function isPasswordOf(user: string, password: string): Promise<boolean | undefined> {
  const check = checkOf(user);
  return check && check.triesLeft === undefined ? check.hash === (await derive(password, check.salt)) : undefined;
}

function checkOf(user: string): Check | undefined {
  const check = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "null") as Check | null;
  return check?.user === user ? check : undefined;
}

function store(check: Check): void {
  localStorage.setItem(STORAGE_KEY, JSON.stringify(check));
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
