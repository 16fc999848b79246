/** Every expected failure, with its HTTP status. The codes are public: add to them, never rename. */
const STATUS_BY_CODE = {
  invalid_request: 400,
  unauthenticated: 401,
  wrong_credentials: 401,
  forbidden: 403,
  no_context: 403,
  device_of_another_user: 403,
  device_revoked: 403,
  not_found: 404,
  already_exists: 409,
  wrong_status: 409,
  no_model: 409,
  too_large: 413,
  unsupported_media_type: 415,
  invalid_file: 422,
  invalid_value: 422,
  invalid_expression: 422,
  invalid_payload: 422,
  read_only: 422,
  unknown_mutation: 422,
  refused_by_hook: 422,
  refused_by_sap: 422,
  locked: 423,
  too_many_requests: 429,
  internal: 500,
  unreachable: 503,
  unavailable: 503,
  storage_failed: 507,
} as const;

export type ProblemCode = keyof typeof STATUS_BY_CODE;

/** A failure whose message is meant for the user. Anything else that is thrown is a defect. */
export class Problem extends Error {
  override readonly name: string = "Problem";

  constructor(
    readonly code: ProblemCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  get status(): number {
    return STATUS_BY_CODE[this.code];
  }
}

/** A refusal that says when to try again. */
export class Throttled extends Problem {
  constructor(
    message: string,
    readonly seconds: number,
  ) {
    super("too_many_requests", message);
  }
}

export function isProblemCode(code: unknown): code is ProblemCode {
  return typeof code === "string" && Object.hasOwn(STATUS_BY_CODE, code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` that Node and the database drivers put on their errors. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Returns a problem instead of throwing it, for callers that collect faults. Defects still throw. */
export function attempt<T>(action: () => T): T | Problem {
  try {
    return action();
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
}
