import type { FastifyInstance, FastifyReply } from "fastify";
import { LOGON, type StandInSystem } from "./system.ts";

export function loseReply(reply: FastifyReply): FastifyReply {
  reply.hijack().raw.destroy();
  return reply;
}

/** What SAP's web server does before any service: the logon. Bodies reach the services as text. */
export function guardSapPaths(app: FastifyInstance, system: StandInSystem): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "string" }, (_request, body, done) => done(null, body));
  app.addHook("onRequest", async ({ headers, query }, reply) => {
    if (system.faults.isDown) return reply.status(503).send("The stand-in ERP is switched off.");
    const client = (query as Record<string, unknown>)["sap-client"] ?? headers["sap-client"] ?? LOGON.client;
    const basic = Buffer.from(headers.authorization?.replace(/^Basic /i, "") ?? "", "base64").toString();
    const [user = "", ...password] = basic.split(":");
    if (isLogon(String(client), user, password.join(":"))) return undefined;
    const realm = `Stand-in ERP [${LOGON.systemId}/${LOGON.client}]`;
    return reply.status(401).header("www-authenticate", `Basic realm="${realm}"`).send("Logon failed.");
  });
  app.get("/sap/bc/ping", async () => "Server reached.");
}

export function isLogon(client: string, user: string, password: string): boolean {
  return client === LOGON.client && user.toUpperCase() === LOGON.user && password === LOGON.password;
}
