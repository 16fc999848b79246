import { expect } from "vitest";
import { OUTCOME_COOKIE } from "../../src/api/session.ts";
import { queryOf } from "../../src/device/http.ts";
import { openDevice } from "../../src/device/index.ts";
import { CLIENT, oidcProvider, samlProvider } from "./identity-providers.ts";
import { testPlant } from "./plant.ts";

export const groupsFromRoles = ({ claims }) => ({ groups: [claims.roles ?? []].flat() });

/** A running server whose provider "company" is a real one on loopback. `settings` may be a function of that. */
export async function signOnPlant(protocol, options = {}) {
  const { dialect = "sqlite", settings = {}, sso, registration, config, files, env, ...rest } = options;
  const idp = await (protocol === "oidc" ? oidcProvider() : samlProvider(registration));
  const usual = protocol === "oidc" ? { issuer: idp.url, ...CLIENT } : { metadata: "idp.xml" };
  const company = {
    protocol,
    label: "Plant ID",
    ...usual,
    ...(typeof settings === "function" ? settings(idp) : settings),
  };
  const plant = await testPlant(dialect, {
    ...rest,
    files: { "idp.xml": idp.metadata ?? "", ...files },
    env: { WALKDOWN_SECRET: "thirty-two characters, and a few more", LOG_LEVEL: "silent", ...env },
    config: { ...config, sso: { account: groupsFromRoles, ...sso, providers: { company, ...sso?.providers } } },
  });
  const server = await plant.serve();
  const register = async () =>
    idp.register(
      protocol === "oidc"
        ? `${plant.variables.WALKDOWN_URL}/api/sso/company/callback`
        : await server.api.get("/api/sso/company/metadata"),
      registration,
    );
  await register();
  const audit = (action) => plant.sql(`select subject, detail from audit_log where action = '${action}' order by id`);

  return {
    ...plant,
    ...server,
    idp,
    register,
    audit,
    visitor: () => new Visitor(server.url),
    users: async () => (await plant.sql("select name from users order by name")).map(({ name }) => name),
    /** The visit ended with this fault and no session, and the audit log gives this cause. */
    async expectRefusal(visitor, fault, cause) {
      expect(visitor.outcome).toMatchObject({ fault });
      expect((await visitor.call("GET", "/api/session")).status).toBe(401);
      expect((await audit("sign-in.failed")).at(-1).detail).toMatch(cause);
    },
  };
}

/** As much of a browser as a sign-on needs: cookies by host, redirects and forms. */
export class Visitor {
  #jars = new Map();

  constructor(readonly url) {}

  get cookies() {
    return this.#jarOf(this.url);
  }

  get outcome() {
    return JSON.parse(decodeURIComponent(this.cookies.get(OUTCOME_COOKIE) ?? "null"));
  }

  #jarOf(url) {
    const { hostname } = new URL(url);
    if (!this.#jars.has(hostname)) this.#jars.set(hostname, new Map());
    return this.#jars.get(hostname);
  }

  async fetch(url, { headers, ...init } = {}) {
    const jar = this.#jarOf(url);
    // Our cookies are SameSite=Lax.
    const sent = headers?.["sec-fetch-site"] === "cross-site" ? [] : [...jar];
    const cookie = sent.map((pair) => pair.join("=")).join("; ");
    const response = await fetch(url, { ...init, headers: { ...headers, cookie }, redirect: "manual" });
    for (const [, name, value] of response.headers.getSetCookie().map((each) => /^([^=]+)=([^;]*)/.exec(each))) {
      if (value) jar.set(name, value);
      else jar.delete(name);
    }
    return response;
  }

  async call(method, path, body, headers) {
    const init = { method, body: JSON.stringify(body), headers: { "content-type": "application/json", ...headers } };
    const response = await this.fetch(`${this.url}${path}`, init);
    return { status: response.status, body: await response.json().catch(() => undefined) };
  }

  async user() {
    return (await this.call("GET", "/api/session")).body;
  }

  /** Gives the address at the provider. */
  async start(body = {}, path = "/api/sso/company/start") {
    const reply = await this.call("POST", path, body);
    expect(reply).toMatchObject({ status: 200 });
    return reply.body.url;
  }

  /** Logs in at the provider if it asks, and gives its answer without delivering it. */
  async answerAt(address, account) {
    this.wasAsked = false;
    for (let url = address, init = {}; ; ) {
      const response = await this.fetch(url, init);
      const page = await response.text();
      const action = /action="([^"]+)"/.exec(page)?.[1];
      const fields = [...page.matchAll(/name="(\w+)" value="([^"]*)"/g)].map(([, name, value]) => [name, value]);
      if (action) return { url: action, body: new URLSearchParams(fields) };
      if (response.headers.has("location")) {
        [url, init] = [new URL(response.headers.get("location"), url).href, {}];
        if (url.includes("/api/sso/")) return { url };
      } else {
        expect(page).toContain("Log in");
        this.wasAsked = true;
        init = { method: "POST", body: new URLSearchParams({ account }) };
      }
    }
  }

  /** Gives the path of the app that it ends at. */
  async deliver({ url, body }) {
    const response = await this.fetch(
      url,
      body && { method: "POST", body, headers: { "sec-fetch-site": "cross-site" } },
    );
    expect(response.status).toBe(303);
    const next = response.headers.get("location");
    return next.startsWith("/api/") ? this.deliver({ url: `${this.url}${next}` }) : next;
  }

  async signOn(account, body, path) {
    await this.deliver(await this.answerAt(await this.start(body, path), account));
    return this;
  }

  /** A synced device that sends this browser's cookie. */
  async device() {
    const send = async (method, path, body) => {
      const reply = await this.call(method, path, body);
      expect(reply).toMatchObject({ status: 200 });
      return reply.body;
    };
    const transport = {
      pull: (wanted) => send("GET", `/api/sync/pull?${queryOf(wanted)}`),
      push: (mutations) => send("POST", "/api/sync/push", mutations),
    };
    const device = await openDevice({ url: "", transport });
    await device.sync();
    return device;
  }
}
