import type { LogonParameters, RfcDriver, Route } from "../driver.ts";
import { digits, type Option, type OptionRules, SECONDS, SERVICE, TEXT, wholeNumber } from "./parameters.ts";

/** SAP's one-character keys are case-sensitive, and ISO codes are not. */
const LANGUAGE: Option = {
  expects: 'a language such as "EN" or "E"',
  read: (text) => (/^[a-z\d]{1,2}$/i.test(text) ? (text.length === 2 ? text.toUpperCase() : text) : undefined),
};

export const ROUTE: Option = {
  expects: "a route such as /H/router/S/3299",
  read: (text) => (/^(\/H\/[^/]+(\/[SWP]\/[^/]+)*)+(\/H\/)?$/i.test(text) ? text : undefined),
};

export const HOST: Option = {
  expects: 'a host\'s name or address. A route goes into "saprouter"',
  read: (text) => (/[\s/]/.test(text) ? undefined : text),
};

const ADDRESS_OPTIONS = {
  ashost: HOST,
  sysnr: digits(2),
  gwhost: HOST,
  gwserv: SERVICE,
  mshost: HOST,
  msserv: SERVICE,
  sysid: TEXT,
  group: TEXT,
  saprouter: ROUTE,
};

const LOGON_OPTIONS = { client: digits(3), user: TEXT, passwd: TEXT, lang: LANGUAGE };

/** The destination's own business, which no driver sees. */
export const POOL_OPTIONS = {
  dest: TEXT,
  pool_size: wholeNumber(1, 1000),
  pool_wait: SECONDS,
  idle_timeout: SECONDS,
  logon_timeout: SECONDS,
  call_timeout: SECONDS,
  repository_destination: TEXT,
  trace: wholeNumber(0, 4),
};

/** What only SAP's own library can do, each with the values that leave it switched off. */
const LIBRARY_OPTIONS: Record<string, string[]> = {
  abap_debug: ["0"],
  alias_user: [],
  cfit: [],
  codepage: ["4103"],
  comm_cp: [],
  compression_type: [],
  delta: ["0"],
  extiddata: [],
  extidtype: [],
  getsso2: ["0"],
  grt_data: [],
  icce: ["0"],
  lcheck: ["1"],
  mysapsso: [],
  mysapsso2: [],
  newpass: [],
  no_compression: ["0"],
  on_cce: ["0"],
  pcs: ["2"],
  rfc_trace: ["0"],
  saplogon_id: [],
  serialization_format: [],
  snc_lib: [],
  snc_mode: ["0"],
  snc_myname: [],
  snc_partnername: [],
  snc_qop: [],
  snc_sso: [],
  tls_client_certificate_logon: [],
  tls_client_pse: [],
  toupper: ["0"],
  tphost: [],
  tpname: [],
  type: ["3", "A", "B"],
  use_sapgui: ["0"],
  use_tls: [],
  wan_conn: ["0"],
  wshost: [],
  wsport: [],
  x509cert: [],
};

const ALIASES = { name: "dest", password: "passwd", language: "lang", r3name: "sysid", max_pool_size: "pool_size" };

const COMMON_OPTIONS = { ...LOGON_OPTIONS, ...POOL_OPTIONS };

/** What a destination accepts on each route. */
export const DESTINATION_RULES: Record<Route, OptionRules> = {
  classic: {
    options: { ...ADDRESS_OPTIONS, ...COMMON_OPTIONS },
    aliases: ALIASES,
    unsupported: LIBRARY_OPTIONS,
    advice: "It needs SAP's own library: supply a client such as node-rfc's.",
    conflictIn: (parameters) => conflictInAddress(parameters) ?? missingFromLogon(parameters),
  },
  http: {
    options: COMMON_OPTIONS,
    aliases: ALIASES,
    unsupported: { ...LIBRARY_OPTIONS, ...each(ADDRESS_OPTIONS, []) },
    advice: "This destination is reached by its URL.",
  },
  library: { options: { ...ADDRESS_OPTIONS, ...COMMON_OPTIONS, ...each(LIBRARY_OPTIONS, TEXT) }, aliases: ALIASES },
};

export function rulesOf({ route = "classic" }: RfcDriver): OptionRules {
  return DESTINATION_RULES[route];
}

function each<T>(names: object, value: T): Record<string, T> {
  return Object.fromEntries(Object.keys(names).map((name) => [name, value]));
}

function conflictInAddress({
  ashost,
  sysnr,
  gwserv,
  mshost,
  msserv,
  sysid,
  group,
}: LogonParameters): string | undefined {
  if (ashost && mshost) return 'Give "ashost" for one application server or "mshost" for load balancing, not both.';
  if (mshost) return (msserv ?? sysid) ? undefined : 'The option "mshost" needs "sysid" or "msserv".';
  if (!ashost) return 'The option "ashost" is missing, or "mshost" for load balancing.';
  if (group) return 'The option "group" needs "mshost" in place of "ashost".';
  return (sysnr ?? gwserv) ? undefined : 'The option "sysnr" is missing.';
}

function missingFromLogon(parameters: LogonParameters): string | undefined {
  const missing = ["client", "user", "passwd"].find((name) => parameters[name] === undefined);
  return missing && `The option "${missing}" is missing.`;
}
