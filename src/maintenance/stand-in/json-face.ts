import type { FastifyInstance } from "fastify";
import type { Json } from "../../base/json.ts";
import { loseReply } from "./http.ts";
import { Posting } from "./posting.ts";
import type { StandInSystem } from "./system.ts";

/** Any ERP behind an `http` step: each POST gets a document number, and a repeated Idempotency-Key the first one. */
export function addJsonFace(app: FastifyInstance, system: StandInSystem): void {
  app.post("/*", (request, reply) => {
    if (system.faults.isDown) return reply.status(503).send("The stand-in ERP is switched off.");
    const key = request.headers["idempotency-key"];
    if (typeof key !== "string") return reply.status(400).send("The Idempotency-Key header is missing.");
    let document = system.repeatOf(`json ${key}`);
    if (document === undefined) {
      const posting = new Posting(system, key);
      document = posting.add(undefined, system.drawNumber("json"), request.url, (request.body ?? null) as Json);
      posting.remember(`json ${key}`, document);
      posting.commit();
    }
    if (system.losesReply()) return loseReply(reply);
    return reply.status(201).send({ document, object_connection_id: document, system: "Stand-in ERP" });
  });
}
