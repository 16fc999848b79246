import { attempt, Problem } from "../../base/problem.ts";
import type { AbapRecord } from "../abap/types.ts";
import { normaliseParameters, parametersOf } from "../abap/values.ts";
import { SystemFailure } from "../errors.ts";
import { readSoapReply, SOAP_CONTENT_TYPE, SoapFault, soapEnvelope } from "../http/envelope.ts";
import { asPreparation, gist, statusError, unreadableReply } from "../http/reply.ts";
import type { SapHttp } from "../http/transport.ts";
import { fromXmlName } from "../http/xml.ts";
import { readException, readReply, soapActionOf, writeParameters } from "./messages.ts";
import { readWsdl, type SoapFunction } from "./read-wsdl.ts";

export const RFC_PATH = "/sap/bc/soap/rfc";
export const WSDL_PATH = "/sap/bc/soap/wsdl11";

export interface SoapRfcOptions {
  /** Default: `/sap/bc/soap/rfc`. The address in a WSDL is never used. */
  path?: string | undefined;
  /** The texts of WSDLs. Any other function's is fetched from the system. */
  wsdls?: string[] | undefined;
}

/** Calls functions over SOAP. Each call has an ABAP context of its own, so none can commit another's work. */
export class SoapRfcClient {
  readonly #path: string;
  readonly #given: SoapFunction[];
  readonly #fetched = new Map<string, SoapFunction>();

  constructor(
    private readonly http: SapHttp,
    { path = RFC_PATH, wsdls = [] }: SoapRfcOptions = {},
  ) {
    this.#path = path;
    this.#given = wsdls.flatMap(readWsdl);
  }

  async describe(name: string, signal?: AbortSignal): Promise<SoapFunction> {
    const wanted = name.toUpperCase();
    const known = this.#given.find((each) => each.name.toUpperCase() === wanted) ?? this.#fetched.get(wanted);
    if (known) return known;
    const fetched = await asPreparation(() => this.#fetch(wanted, signal));
    this.#fetched.set(wanted, fetched);
    return fetched;
  }

  /** Throws a ValueError before anything is sent, and else an AbapException, a SoapFault or what SapHttp throws. */
  async call(what: string | SoapFunction, input: AbapRecord = {}, signal?: AbortSignal): Promise<AbapRecord> {
    const description = typeof what === "string" ? await this.describe(what, signal) : what;
    const body = writeParameters(description, "request", normaliseParameters(description, "request", input));
    const reply = await this.http.send({
      method: "POST",
      path: this.#path,
      headers: { "content-type": SOAP_CONTENT_TYPE, soapaction: `"${soapActionOf(description)}"` },
      body: soapEnvelope(body),
      signal,
    });
    const content = attempt(() => readSoapReply(reply));
    if (content instanceof SoapFault) throw readException(content) ?? content;
    if (content instanceof Problem) throw content;
    if (fromXmlName(content.name).replace(/\.?Response$/, "") !== description.name)
      throw unreadableReply(reply, `It holds ${content.name}.`);
    return readReply(parametersOf(description, "reply"), content);
  }

  async #fetch(name: string, signal: AbortSignal | undefined): Promise<SoapFunction> {
    const reply = await this.http.send({ path: WSDL_PATH, query: { services: name }, signal });
    if (!reply.ok && reply.status !== 404) throw statusError(reply);
    const functions = attempt(() => readWsdl(reply.text));
    const found = functions instanceof Problem ? undefined : functions.find((each) => each.name === name);
    if (found) return found;
    const advice = `Check that it is remote-enabled and that ${WSDL_PATH} is active, or supply its WSDL.`;
    throw new SystemFailure(`SAP has no WSDL for ${name}. ${advice} It says: ${gist(reply.text)}`, "FU_NOT_FOUND");
  }
}
