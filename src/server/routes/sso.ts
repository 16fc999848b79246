import { z } from "zod";
import { hasIdentity } from "../../auth/sso/accounts.ts";
import { Problem } from "../../base/problem.ts";
import { bodyText, openRoute, type Route, route, textId } from "../route.ts";
import { arrive, consumeAssertion } from "../sso/arrival.ts";
import { depart, returnTo } from "../sso/departure.ts";

const ofProvider = z.object({ provider: textId });
const ofConnection = z.object({ name: textId });

export const ssoRoutes: Route[] = [
  openRoute({
    method: "GET",
    path: "/api/sso",
    summary: "Lists the ways to sign in.",
    handle: async ({ signOn }) => signOn.methods,
  }),
  openRoute({
    method: "POST",
    path: "/api/sso/:provider/start",
    summary: "Begins a single sign-on, and gives the address that the browser must open.",
    params: ofProvider,
    body: z.object({
      returnTo,
      purpose: z.enum(["signIn", "confirm"]).default("signIn"),
      mustAsk: z
        .boolean()
        .default(false)
        .describe("Has the provider ask for credentials even if it knows the browser."),
    }),
    handle(call) {
      const { mustAsk, ...wish } = call.body;
      if (!call.signOn.methods.providers.some(({ name }) => name === call.params.provider))
        throw new Problem("not_found", `There is no identity provider "${call.params.provider}" to sign in with.`);
      return depart(call, { ...wish, ...call.params, visit: { mustAsk: mustAsk || wish.purpose === "confirm" } });
    },
  }),
  openRoute({
    method: "GET",
    path: "/api/sso/:provider/callback",
    summary: "The redirect URI. Ends a single sign-on, and redirects to the app.",
    params: ofProvider,
    handle: (call) => arrive(call, call.params.provider),
  }),
  openRoute({
    method: "POST",
    path: "/api/sso/:provider/acs",
    summary: "The SAML assertion consumer.",
    params: ofProvider,
    fromOtherSites: true,
    handle: (call) => consumeAssertion(call, call.params.provider, new URLSearchParams(bodyText(call.request))),
  }),
  openRoute({
    method: "GET",
    path: "/api/sso/:provider/metadata",
    summary: "The SAML metadata to register with the provider.",
    params: ofProvider,
    async handle({ signOn, params, reply }) {
      const provider = await signOn.provider(params.provider);
      if (provider.protocol !== "saml") throw new Problem("not_found", `"${params.provider}" is no SAML provider.`);
      reply.type("application/samlmetadata+xml");
      return provider.metadata();
    },
  }),
  route({
    method: "POST",
    path: "/api/sso/connections/:name",
    summary: "Begins to connect the caller to an external system, and gives the address that the browser must open.",
    params: ofConnection,
    body: z.object({ returnTo }),
    async handle(call) {
      const { signOn, database, principal, session, params, body } = call;
      const settings = signOn.connection(params.name);
      if (!session) throw new Problem("forbidden", "Only a user in a browser can connect, not an API token.");
      const { provider, scopes, resource } = settings;
      // Without a login to compare with, nothing else shows that the provider's session is this user's.
      const mustAsk = !(await hasIdentity(database, principal.id, provider));
      const visit = { mustAsk, scopes, resource };
      return depart(call, {
        ...body,
        provider,
        purpose: "connect",
        visit,
        userId: principal.id,
        connection: params.name,
      });
    },
  }),
  route({
    method: "DELETE",
    path: "/api/sso/connections/:name",
    summary: "Deletes the caller's tokens for an external system.",
    params: ofConnection,
    async handle({ signOn, principal, params }) {
      signOn.connection(params.name);
      await signOn.tokens.forget(principal.id, params.name);
    },
  }),
];
