import { z } from "zod";
import type { SignedInUser } from "../../api/session.ts";
import { hashSecret } from "../../auth/secrets.ts";
import { endSession } from "../../auth/sessions.ts";
import { normalizeName } from "../../auth/users.ts";
import type { Principal } from "../../base/principal.ts";
import { visibleInterfaces } from "../../hub/rights.ts";
import { isAssignee } from "../../hub/workflow/approval.ts";
import { actorOf, addressOf, refusePasswordsIfOff, SESSION_COOKIE } from "../authenticate.ts";
import type { Project } from "../project.ts";
import { openRoute, type Route, route } from "../route.ts";
import { cookieOptions, openSession } from "../session-cookie.ts";

const YEAR_SECONDS = 365 * 24 * 60 * 60;

async function describeUser(
  { hub, config: { map }, repository, signOn }: Project,
  principal: Principal,
  provider: string | null = null,
): Promise<SignedInUser> {
  const isApprover = hub.definition.approvers.some((assignees) => isAssignee(assignees, principal));
  const model = await repository.findModel();
  return {
    ...principal,
    ...(await signOn.describe(principal, provider)),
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
      const { passwords, body, request, reply } = call;
      refusePasswordsIfOff(call);
      // A phone may be shared, so each name has a cookie of its own.
      const passCookie = `walkdown_known_${hashSecret(normalizeName(body.name)).slice(0, 8)}`;
      const attempt = {
        ...body,
        address: request.ip,
        network: addressOf(request),
        browserPass: request.cookies[passCookie],
      };
      const { principal, browserPass } = await passwords.signIn(attempt);
      await openSession(call, principal);
      reply.setCookie(passCookie, browserPass, { ...cookieOptions(call), path: "/api/session", maxAge: YEAR_SECONDS });
      return describeUser(call, principal);
    },
  }),
  route({
    method: "GET",
    path: "/api/session",
    summary: "Says who the caller is.",
    handle: (call) => describeUser(call, call.principal, call.session?.provider),
  }),
  route({
    method: "DELETE",
    path: "/api/session",
    summary: "Signs out.",
    async handle(call) {
      if (call.session) await endSession(call.database, call.session.id, actorOf(call), "sign-out");
      call.reply.clearCookie(SESSION_COOKIE, { path: "/" });
    },
  }),
];
