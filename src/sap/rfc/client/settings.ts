import { POOL_OPTIONS } from "../config/destination-options.ts";
import { concealed } from "../config/secrets.ts";
import type { LogonParameters } from "../driver.ts";

/** A destination's parameters, split into the driver's and its own. Times are in milliseconds. */
export interface Settings {
  logon: LogonParameters;
  poolSize: number;
  poolWait: number;
  idleTimeout: number;
  logonTimeout: number;
  callTimeout: number;
  repositoryDestination: string | undefined;
  trace: boolean;
}

export function settingsOf(parameters: LogonParameters): Settings {
  const time = (name: keyof typeof POOL_OPTIONS, seconds: number): number =>
    Math.ceil(Number(parameters[name] ?? seconds) * 1000);
  return {
    logon: concealed(Object.fromEntries(Object.entries(parameters).filter(([name]) => !(name in POOL_OPTIONS)))),
    poolSize: Number(parameters.pool_size ?? 10),
    poolWait: time("pool_wait", 30),
    idleTimeout: time("idle_timeout", 300),
    logonTimeout: time("logon_timeout", 30),
    callTimeout: time("call_timeout", 0),
    repositoryDestination: parameters.repository_destination,
    trace: Number(parameters.trace) > 0,
  };
}
