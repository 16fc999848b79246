import { appendFile, mkdir, readFile } from "node:fs/promises";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import Fastify from "fastify";
import { fromStored, type Json } from "../base/json.ts";
import { Mutex } from "../base/mutex.ts";
import { codeOf } from "../base/problem.ts";
import { standInPage } from "./stand-in-page.ts";

const FIRST_DOCUMENT = 5_000_001;

export interface StandInDocument {
  document: string;
  key: string;
  path: string;
  receivedAt: string;
  payload: Json;
}

export interface StandInErp {
  url: string;
  close(): Promise<void>;
}

/**
 * Plays an ERP for trials: it gives each POST a document number, answers a repeated Idempotency-Key with the first
 * number, and can be switched off. It listens on loopback only, and proves nothing about any real system.
 */
export async function startStandInErp(dataDirectory: string, preferredPort: number): Promise<StandInErp> {
  await mkdir(dataDirectory, { recursive: true });
  const file = join(dataDirectory, "stand-in-erp.jsonl");
  const documents = await readDocuments(file);
  const posting = new Mutex();
  const state = { isDown: false, repeats: 0 };

  const app = Fastify({ forceCloseConnections: true });
  app.addContentTypeParser("application/x-www-form-urlencoded", (_request, _body, done) => done(null));
  app.get("/", (_, reply) => reply.type("text/html; charset=utf-8").send(standInPage(state, [...documents.values()])));
  app.get("/documents", async () => ({ ...state, documents: [...documents.values()] }));
  for (const position of ["down", "up"]) {
    app.post(`/switch/${position}`, (_, reply) => {
      state.isDown = position === "down";
      return reply.redirect("/", 303);
    });
  }

  app.post("/*", (request, reply) =>
    posting.run(async () => {
      if (state.isDown) return reply.status(503).send("The stand-in ERP is switched off.");
      const key = request.headers["idempotency-key"];
      if (typeof key !== "string") return reply.status(400).send("The Idempotency-Key header is missing.");
      let posted = documents.get(key);
      if (posted) state.repeats++;
      else {
        const document = String(FIRST_DOCUMENT + documents.size);
        posted = {
          document,
          key,
          path: request.url,
          receivedAt: new Date().toISOString(),
          payload: request.body as Json,
        };
        await appendFile(file, `\n${JSON.stringify(posted)}`, { flush: true });
        documents.set(key, posted);
      }
      return reply
        .status(201)
        .send({ document: posted.document, object_connection_id: posted.document, system: "Stand-in ERP" });
    }),
  );

  await app.listen({ host: "127.0.0.1", port: preferredPort }).catch(() => app.listen({ host: "127.0.0.1", port: 0 }));
  return { url: `http://127.0.0.1:${(app.server.address() as AddressInfo).port}`, close: () => app.close() };
}

async function readDocuments(file: string): Promise<Map<string, StandInDocument>> {
  const text = await readFile(file, "utf8").catch((error: unknown) => {
    if (codeOf(error) === "ENOENT") return "";
    throw error;
  });
  const documents = new Map<string, StandInDocument>();
  for (const line of text.split("\n")) {
    try {
      const document = fromStored<StandInDocument>(line);
      documents.set(document.key, document);
    } catch {
      // Empty, or cut off by a crash before it was answered.
    }
  }
  return documents;
}
