import { z } from "zod";
import type { SignedInUser } from "../../api/session.ts";
import { endSession, SESSION_SECONDS, startSession } from "../../auth/sessions.ts";
import { checkCredentials } from "../../auth/users.ts";
import type { Principal } from "../../base/principal.ts";
import { visibleInterfaces } from "../../hub/rights.ts";
import { isAssignee } from "../../hub/workflow/approval.ts";
import { SESSION_COOKIE } from "../authenticate.ts";
import type { Project } from "../project.ts";
import { openRoute, type Route, route } from "../route.ts";

async function describeUser(
  { hub, config: { map }, repository }: Project,
  principal: Principal,
): Promise<SignedInUser> {
  const isApprover = hub.definition.approvers.some((assignees) => isAssignee(assignees, principal));
  const model = await repository.findModel();
  return {
    ...principal,
    cockpit: isApprover || visibleInterfaces(hub, principal)?.length !== 0,
    reauthenticates: model?.definition.classes.some(({ properties }) => properties.some((each) => each.reauthenticate)),
    map: map && { attribution: map.attribution ?? "" },
  };
}

export const sessionRoutes: Route[] = [
  openRoute({
    method: "POST",
    path: "/api/session",
    summary: "Signs in with a name and password, and sets the session cookie.",
    body: z.object({ name: z.string().max(200), password: z.string().max(1000) }),
    async handle(call) {
      const { database, variables, body, request, reply } = call;
      const principal = await checkCredentials(database, body);
      // Behind a proxy that ends TLS, the page's own origin says what the browser speaks.
      const secure = (request.headers.origin ?? variables.WALKDOWN_URL ?? "").startsWith("https:");
      const cookie = { path: "/", httpOnly: true, sameSite: "lax", secure, maxAge: SESSION_SECONDS } as const;
      reply.setCookie(SESSION_COOKIE, await startSession(database, principal), cookie);
      return describeUser(call, principal);
    },
  }),
  route({
    method: "GET",
    path: "/api/session",
    summary: "Says who the caller is.",
    handle: (call) => describeUser(call, call.principal),
  }),
  route({
    method: "DELETE",
    path: "/api/session",
    summary: "Signs out.",
    async handle({ database, request, reply }) {
      await endSession(database, request.cookies[SESSION_COOKIE] ?? "");
      reply.clearCookie(SESSION_COOKIE, { path: "/" });
    },
  }),
];
