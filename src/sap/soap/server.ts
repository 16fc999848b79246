import type { IncomingMessage, ServerResponse } from "node:http";
import { TLSSocket } from "node:tls";
import { attempt, Problem } from "../../base/problem.ts";
import type { AbapRecord } from "../abap/types.ts";
import { normaliseParameters, parametersOf, withInitialValues } from "../abap/values.ts";
import { AbapException, SystemFailure } from "../errors.ts";
import { readBody } from "../http/connections.ts";
import { SOAP_CONTENT_TYPE, soapBody, soapEnvelope, soapFaultEnvelope } from "../http/envelope.ts";
import { fromXmlName } from "../http/xml.ts";
import { RFC_PATH } from "./client.ts";
import { readRequest, writeException, writeParameters, writeSystemError } from "./messages.ts";
import type { SoapFunction } from "./read-wsdl.ts";
import { writeWsdl } from "./write-wsdl.ts";

const MAX_REQUEST_BYTES = 16 * 1024 * 1024;

/** Throws an AbapException to raise one. What it leaves out of its result is initial, or for a table as it came. */
export type SoapRfcHandler = (input: AbapRecord) => AbapRecord | undefined | Promise<AbapRecord | undefined>;

export interface SoapRfcServerOptions {
  /** Decides on each request to `listener`. There is no default, so that no server is open by oversight. */
  authorize(request: IncomingMessage): boolean | Promise<boolean>;
  /** Gets the failures whose text the caller is not told. */
  onError?: ((error: unknown) => void) | undefined;
  /** Default: 16 MiB. */
  maxRequestBytes?: number | undefined;
}

export interface SoapAnswer {
  status: number;
  text: string;
}

/** Offers functions as SAP's `/sap/bc/soap/rfc` does. */
export class SoapRfcServer {
  readonly #functions = new Map<string, { description: SoapFunction; handler: SoapRfcHandler }>();

  constructor(private readonly options: SoapRfcServerOptions) {
    this.add({ name: "RFC_PING", parameters: [], exceptions: [] }, () => ({}));
  }

  add(description: SoapFunction, handler: SoapRfcHandler): this {
    this.#functions.set(description.name, { description, handler });
    return this;
  }

  /** For `http.createServer`. A POST is a call, and a GET with `?services=FUNCTION` gives its WSDL. */
  readonly listener = (request: IncomingMessage, response: ServerResponse): void => {
    void this.#serve(request)
      .catch((error: unknown) => this.#failure(error))
      .then(({ status, text }) => {
        const challenge = status === 401 ? { "www-authenticate": 'Basic realm="SOAP-RFC"' } : {};
        response.writeHead(status, { "content-type": SOAP_CONTENT_TYPE, ...challenge }).end(text);
      });
  };

  /** Answers one envelope, for a framework that has read the body and checked the caller. */
  async answer(envelope: string): Promise<SoapAnswer> {
    const call = attempt(() => soapBody(envelope));
    if (call instanceof Problem) return fault("Client", "RFC_INVALID_REQUEST", call.message);
    const name = fromXmlName(call.name);
    const offered = this.#functions.get(name);
    if (!offered) return fault("Client", "FU_NOT_FOUND", `There is no function ${name}.`);
    const { description, handler } = offered;
    const input = attempt(() => inputOf(description, readRequest(description.parameters, call)));
    if (input instanceof Problem) return fault("Client", "RFC_INVALID_PARAMETER", input.message);

    try {
      const output = { ...input, ...normaliseParameters(description, "reply", await handler(input)) };
      return { status: 200, text: soapEnvelope(writeParameters(description, "reply", output)) };
    } catch (error) {
      if (!(error instanceof AbapException)) return this.#failure(error);
      return { status: 500, text: soapFaultEnvelope("Client", error.key, writeException(description, error)) };
    }
  }

  async #serve(request: IncomingMessage): Promise<SoapAnswer> {
    const refusal = (status: number, text: string): SoapAnswer => ({ status, text: soapFaultEnvelope("Client", text) });
    if (!(await this.options.authorize(request))) return refusal(401, "The logon was refused.");
    if (request.method === "POST") {
      const limit = this.options.maxRequestBytes ?? MAX_REQUEST_BYTES;
      const body = await readBody(request, limit);
      return body === undefined ? refusal(413, `The request is over the limit of ${limit} bytes.`) : this.answer(body);
    }
    if (request.method !== "GET") return refusal(405, "A call is a POST.");
    const name = new URLSearchParams(request.url?.split("?")[1]).get("services") ?? "";
    const offered = this.#functions.get(name);
    if (!offered) return refusal(404, `There is no function "${name}". Name one with ?services=.`);
    const origin = `${request.socket instanceof TLSSocket ? "https" : "http"}://${request.headers.host}`;
    return { status: 200, text: writeWsdl(offered.description, `${origin}${RFC_PATH}`) };
  }

  #failure(error: unknown): SoapAnswer {
    if (error instanceof SystemFailure) return fault("Server", error.key, error.message);
    this.options.onError?.(error);
    return fault("Server", "SYSTEM_FAILURE", "The function has failed. The server's log says why.");
  }
}

/** As in ABAP, a parameter that was left out is initial. */
function inputOf(description: SoapFunction, given: unknown): AbapRecord {
  const values = normaliseParameters(description, "request", given);
  const parameters = parametersOf(description, "request");
  return Object.fromEntries(parameters.map(({ name, type }) => [name, withInitialValues(type, values[name])]));
}

function fault(blame: "Client" | "Server", type: string, message: string): SoapAnswer {
  return { status: 500, text: soapFaultEnvelope(blame, message, writeSystemError(type, message)) };
}
