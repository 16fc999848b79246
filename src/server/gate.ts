import rateLimit from "@fastify/rate-limit";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { Throttled } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { addressOf, authenticate, authenticateWithBasic, type Caller, refuseOtherSites } from "./authenticate.ts";
import type { Route, Services } from "./route.ts";
import { requireAdmin } from "./routes/as-user.ts";
import { requireScope, scopesOf } from "./scopes.ts";
import { limitsOf } from "./security-config.ts";

const MOST_COUNTERS = 50_000;

/** Everything that can refuse a request by its head alone, so that a stranger cannot make the server read a body. */
export class Gate {
  readonly #callers = new WeakMap<FastifyRequest, Caller>();
  readonly #perAddress;
  readonly #perSession;
  readonly #perToken;

  static async on(app: FastifyInstance, services: Services): Promise<Gate> {
    await app.register(rateLimit, { global: false });
    return new Gate(app, services);
  }

  private constructor(
    app: FastifyInstance,
    private readonly services: Services,
  ) {
    const limits = limitsOf(services.config);
    this.#perAddress = limiter(app, limits.requestsPerAddress, addressOf);
    this.#perSession = limiter(app, limits.requestsPerSession, (request) => this.callerOf(request)?.session?.id);
    this.#perToken = limiter(app, limits.requestsPerToken, (request) => this.callerOf(request)?.principal.id);
  }

  /** Undefined on an open route. */
  callerOf(request: FastifyRequest): Caller | undefined {
    return this.#callers.get(request);
  }

  async admit(route: Route, request: FastifyRequest): Promise<void> {
    const { services } = this;
    if (!route.fromOtherSites) refuseOtherSites(request, services.variables.WALKDOWN_URL);
    // A load balancer that got a 429 from the health check would take a sound server out.
    if (route.open) return route.isProbe ? undefined : this.#perAddress(request);

    const caller = await (route.acceptsBasic ? authenticateWithBasic : authenticate)(services, request);
    this.#callers.set(request, caller);
    await (caller.session ? this.#perSession : this.#perToken)(request);
    if (caller.scopes) requireScope(caller.scopes, scopesOf(route.method, route.path));
    if (route.isForAdmins) requireAdmin(caller.principal);
  }
}

function limiter(
  app: FastifyInstance,
  max: number,
  keyOf: (request: FastifyRequest) => string | undefined,
): (request: FastifyRequest) => Promise<void> {
  if (!Number.isFinite(max)) return async () => {};
  const keyGenerator = (request: FastifyRequest): string => keyOf(request) ?? "";
  const options = { max, timeWindow: 60_000, cache: MOST_COUNTERS, keyGenerator };
  const count = app.createRateLimit(options);
  return async (request) => {
    const result = await count(request);
    if (result.isAllowed || !result.isExceeded) return;
    throw new Throttled(say("Too many requests. Try again in {0} s.", result.ttlInSeconds), result.ttlInSeconds);
  };
}
