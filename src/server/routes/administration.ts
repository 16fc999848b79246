import { z } from "zod";
import { AUDIT_ACTIONS, SCOPES, type UserWithPassword } from "../../api/administration.ts";
import { listAudit } from "../../auth/audit.ts";
import { allowDevice, revokeDevice } from "../../auth/devices.ts";
import { endSession, listSessions } from "../../auth/sessions.ts";
import { issueToken, listTokens, revokeTokens } from "../../auth/tokens.ts";
import {
  allowUser,
  type Credentials,
  createUser,
  listUsers,
  normalizeName,
  revokeUser,
  setPassword,
  setRights,
  showUser,
} from "../../auth/users.ts";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import { duration } from "../../hub/config/duration.ts";
import type { Database } from "../../store/database.ts";
import { listDevices } from "../../sync/devices.ts";
import { actorOf } from "../authenticate.ts";
import { listGroups } from "../groups.ts";
import { adminRoute, numberPage, type Route, textId, textPage } from "../route.ts";

const name = z.string().max(200);
const rights = { admin: z.boolean().optional(), groups: z.array(z.string().min(1).max(200)).max(200).optional() };
const password = z.string().max(1000).optional().describe("Default: a generated one, which the answer holds.");
const byName = z.object({ name });
const byId = z.object({ id: textId });

async function withPassword(database: Database, made: Credentials, given?: string): Promise<UserWithPassword> {
  return { ...(await showUser(database, made.name)), password: given === undefined ? made.password : undefined };
}

/** So the last administrator cannot lock everyone out by a slip. */
function refuseOwnAccount(principal: Principal, user: string): void {
  if (principal.name === normalizeName(user))
    throw new Problem("wrong_status", "You cannot take your own rights away. Ask another administrator.");
}

const userRoutes: Route[] = [
  adminRoute({
    method: "GET",
    path: "/api/users",
    summary: "Lists all users.",
    handle: async ({ database }) => ({ items: await listUsers(database), next: null }),
  }),
  adminRoute({
    method: "POST",
    path: "/api/users",
    summary: "Creates a user.",
    body: z.strictObject({ name, password, ...rights }),
    auditsItself: true,
    async handle(call) {
      const { database, body } = call;
      return withPassword(database, await createUser(database, body, body.password, actorOf(call)), body.password);
    },
  }),
  adminRoute({
    method: "PATCH",
    path: "/api/users/:name",
    summary: "Replaces a user's groups, or gives or takes the administrator's rights.",
    params: byName,
    body: z.strictObject(rights).refine((body) => Object.keys(body).length > 0, 'Send "groups" or "admin".'),
    auditsItself: true,
    handle(call) {
      if (call.body.admin === false) refuseOwnAccount(call.principal, call.params.name);
      return setRights(call.database, call.params.name, call.body, actorOf(call));
    },
  }),
  adminRoute({
    method: "POST",
    path: "/api/users/:name/password",
    summary: "Gives a user a new password, and ends their sessions.",
    params: byName,
    body: z.strictObject({ password }),
    auditsItself: true,
    async handle(call) {
      const { database, params, body } = call;
      const made = await setPassword(database, params.name, body.password, actorOf(call));
      return withPassword(database, made, body.password);
    },
  }),
  adminRoute({
    method: "POST",
    path: "/api/users/:name/revoke",
    summary: "Ends a user's sessions, and refuses every sign-in of theirs.",
    params: byName,
    auditsItself: true,
    handle(call) {
      refuseOwnAccount(call.principal, call.params.name);
      return revokeUser(call.database, call.params.name, actorOf(call));
    },
  }),
  adminRoute({
    method: "POST",
    path: "/api/users/:name/allow",
    summary: "Lets a revoked or throttled user sign in again.",
    params: byName,
    auditsItself: true,
    handle: (call) => allowUser(call.database, call.params.name, actorOf(call)),
  }),
  adminRoute({
    method: "GET",
    path: "/api/groups",
    summary: "Lists the groups that have a member or a right.",
    handle: async (call) => ({ items: await listGroups(call), next: null }),
  }),
];

const tokenRoutes: Route[] = [
  adminRoute({
    method: "GET",
    path: "/api/tokens",
    summary: "Lists all API tokens, without their secrets.",
    handle: async ({ database }) => ({ items: await listTokens(database), next: null }),
  }),
  adminRoute({
    method: "POST",
    path: "/api/tokens",
    summary: "Creates an API token. Only this answer holds it.",
    body: z.strictObject({
      name,
      ...rights,
      scopes: z.array(z.enum(SCOPES)).min(1).optional(),
      expiresIn: duration.optional().describe('As "90d". Default: never.'),
    }),
    auditsItself: true,
    handle: (call) => issueToken(call.database, call.body, actorOf(call)),
  }),
  adminRoute({
    method: "DELETE",
    path: "/api/tokens/:id",
    summary: "Revokes an API token.",
    params: byId,
    auditsItself: true,
    handle: async (call) => void (await revokeTokens(call.database, call.params.id, actorOf(call))),
  }),
];

export const administrationRoutes: Route[] = [
  ...userRoutes,
  ...tokenRoutes,
  adminRoute({
    method: "GET",
    path: "/api/sessions",
    summary: "Lists the open sessions.",
    query: z.object({ user: name.optional(), ...textPage }),
    handle: ({ database, query }) => listSessions(database, query),
  }),
  adminRoute({
    method: "DELETE",
    path: "/api/sessions/:id",
    summary: "Ends a session.",
    params: byId,
    auditsItself: true,
    handle: (call) => endSession(call.database, call.params.id, actorOf(call), "session.revoke"),
  }),
  adminRoute({
    method: "GET",
    path: "/api/devices",
    summary: "Lists the devices that have synced.",
    query: z.object({ user: name.optional(), ...textPage }),
    handle: ({ database, query }) => listDevices(database, query),
  }),
  adminRoute({
    method: "POST",
    path: "/api/devices/:id/revoke",
    summary: "Ends a device's sessions, and refuses its syncs. It keeps its unsent work.",
    params: byId,
    auditsItself: true,
    handle: (call) => revokeDevice(call.database, call.params.id, actorOf(call)),
  }),
  adminRoute({
    method: "POST",
    path: "/api/devices/:id/allow",
    summary: "Lets a revoked device sync again.",
    params: byId,
    auditsItself: true,
    handle: (call) => allowDevice(call.database, call.params.id, actorOf(call)),
  }),
  adminRoute({
    method: "GET",
    path: "/api/audit",
    summary: "Lists sign-ins and acts of administration, newest first.",
    query: z.object({
      action: z.enum(AUDIT_ACTIONS).optional(),
      name: name.optional().describe("The actor or the subject."),
      since: z.iso.datetime({ offset: true }).transform(Date.parse).optional(),
      ...numberPage,
    }),
    handle: ({ database, query }) => listAudit(database, query),
  }),
];
