import { HOST, ROUTE } from "../config/destination-options.ts";
import { FLAG, type OptionRules, SECONDS, SERVICE, TEXT, wholeNumber } from "../config/parameters.ts";

/** What a server accepts, under the names of `sapnwrfc.ini`. */
export const SERVER_RULES: OptionRules = {
  options: {
    dest: TEXT,
    gwhost: HOST,
    gwserv: SERVICE,
    saprouter: ROUTE,
    program_id: {
      expects: "up to 63 ASCII characters, without blanks or *",
      read: (text) => (/^[!-)+-~]{1,63}$/.test(text) ? text : undefined),
    },
    reg_count: wholeNumber(1, 100),
    max_reconnect_delay: SECONDS,
    repository_destination: TEXT,
    stateful: FLAG,
  },
  aliases: {
    name: "dest",
    tpname: "program_id",
    gateway_host: "gwhost",
    gateway_service: "gwserv",
    connection_count: "reg_count",
  },
  unsupported: { snc_lib: [], snc_mode: ["0"], snc_myname: [], snc_qop: [], trace: ["0"], type: ["R"] },
  advice: "A server speaks classic RFC only, without SNC and without a trace.",
  conflictIn(parameters) {
    const missing = ["gwhost", "gwserv", "program_id"].find((name) => parameters[name] === undefined);
    return missing && `The option "${missing}" is missing.`;
  },
};
