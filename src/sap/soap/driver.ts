import type { FunctionDescription } from "../abap/types.ts";
import { SapHttp, type SapHttpOptions } from "../http/transport.ts";
import type { DriverConnection, LogonParameters, RfcDriver } from "../rfc/driver.ts";
import { SoapRfcClient, type SoapRfcOptions } from "./client.ts";

const PING: FunctionDescription = { name: "RFC_PING", parameters: [], exceptions: [] };

/** Reaches functions over SOAP-RFC. A destination's client, lang, user and passwd come before those given here. */
export function soapRfcDriver(options: SapHttpOptions & SoapRfcOptions): RfcDriver {
  return { route: "http", open: async (parameters) => open(options, parameters) };
}

function open(options: SapHttpOptions & SoapRfcOptions, parameters: LogonParameters): DriverConnection {
  const { client = options.client, lang: language = options.language, user, passwd: password = "" } = parameters;
  const auth = user === undefined ? options.auth : { user, password };
  const http = new SapHttp({ ...options, client, language, auth });
  const connection = soapConnection(http, options);
  let isOpen = true;
  return {
    ...connection,
    attributes: { ...connection.attributes, client, language, user: auth && "user" in auth ? auth.user : undefined },
    get isOpen() {
      return isOpen;
    },
    async close() {
      isOpen = false;
      http.close();
    },
  };
}

/** Leaves the transport to its owner, who may share it, and so its tokens and cookies. */
export function soapConnection(http: SapHttp, options?: SoapRfcOptions): DriverConnection {
  const soap = new SoapRfcClient(http, options);
  return {
    attributes: { partnerHost: http.resolve("").hostname },
    isOpen: true,
    isStateful: false,
    describe: (name, signal) => soap.describe(name, signal),
    call: (description, input, signal) => soap.call(description, input, signal),
    // No context outlives its call.
    reset: async () => {},
    ping: async (signal) => void (await soap.call(PING, {}, signal)),
    close: async () => {},
  };
}
