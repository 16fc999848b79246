import type { FastifyInstance } from "fastify";
import { SOAP_CONTENT_TYPE, soapFaultEnvelope } from "../../sap/http/envelope.ts";
import { RFC_PATH, WSDL_PATH } from "../../sap/soap/client.ts";
import { SoapRfcServer, writeWsdl } from "../../sap/soap/index.ts";
import { Context, FUNCTIONS } from "./functions.ts";
import { loseReply } from "./http.ts";
import type { StandInSystem } from "./system.ts";

/** Each request has a context of its own, so a BAPI is lost before a later request can commit it. */
export function addSoapFace(app: FastifyInstance, system: StandInSystem): void {
  app.post(RFC_PATH, async ({ body }, reply) => {
    const context = new Context(system);
    // The logon has been checked for all of SAP's paths.
    const server = new SoapRfcServer({ authorize: () => true });
    for (const { description, run } of FUNCTIONS) server.add(description, (input) => run(input, context));
    const { status, text } = await server.answer(String(body ?? ""));
    if (context.hasWritten && system.losesReply()) return loseReply(reply);
    return reply.status(status).type(SOAP_CONTENT_TYPE).send(text);
  });

  app.get<{ Querystring: { services?: string } }>(WSDL_PATH, ({ query: { services }, host }, reply) => {
    const found = FUNCTIONS.find(({ description }) => description.name === services);
    reply.type(SOAP_CONTENT_TYPE);
    if (found) return writeWsdl(found.description, `http://${host}${RFC_PATH}`);
    return reply.status(404).send(soapFaultEnvelope("Client", `There is no function "${services}".`));
  });
}
