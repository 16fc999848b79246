import { readFile } from "node:fs/promises";
import { Problem } from "../../../base/problem.ts";
import type { LogonParameters } from "../driver.ts";
import { atLeast, Damaged } from "./damage.ts";
import { uint32 } from "./fields.ts";
import { padded, patched, refusalIn } from "./frames.ts";
import { Line, PONG } from "./line.ts";

export interface Hop {
  host: string;
  service: string;
  password?: string;
}

const ROUTER_PORT = "3299";
const PORT_BLOCKS: Record<string, number> = { dp: 3200, gw: 3300 };
const MESSAGE_SERVER = { header: 110, error: 13, port: 202, host: 206, attach: 8, ask: 1, detach: 4 };

/** Connects directly, or through the routers of a route such as /H/router/S/3299/W/password. */
export async function dial(target: Hop, route: string | undefined, signal?: AbortSignal): Promise<Line> {
  const hops = [...hopsOf(route ?? ""), { ...target, service: wellKnownPort(target.service) }];
  const [first = target] = hops;
  const line = await Line.open(first.host, await portOf(first.service), signal);
  if (hops.length === 1) return line;
  line.send(routeRequest(hops));
  const answer = await line.until(signal, () => line.receive());
  if (answer.equals(PONG)) return line;
  line.cut();
  throw new Damaged(`The SAProuter refuses the route: ${refusalIn(answer) ?? "it gives no reason"}`);
}

function hopsOf(route: string): Hop[] {
  const hops: Hop[] = [];
  for (const [, letter = "", value = ""] of route.matchAll(/\/([HSWP])\/([^/]+)/gi)) {
    if (/h/i.test(letter)) hops.push({ host: value, service: ROUTER_PORT });
    else Object.assign(hops.at(-1) ?? {}, /s/i.test(letter) ? { service: value } : { password: value });
  }
  return hops;
}

function routeRequest(hops: Hop[]): Buffer {
  const entries = hops.map(({ host, service, password = "" }) => Buffer.from(`${host}\0${service}\0${password}\0`));
  const route = Buffer.concat(entries);
  const head = Buffer.of(2, 40, hops.length, 0, 0, 0, hops.length - 1);
  return Buffer.concat([Buffer.from("NI_ROUTE\0"), head, uint32(route.length, entries[0]?.length ?? 0), route]);
}

function wellKnownPort(service: string): string {
  const [, kind = "", number] = /^sap(dp|gw)(\d\d)$/.exec(service) ?? [];
  return number ? String((PORT_BLOCKS[kind] ?? 0) + Number(number)) : service;
}

/** A message server's port follows no formula. SAP's own clients look it up in the machine's list of services. */
async function portOf(service: string): Promise<number> {
  if (/^\d+$/.test(service)) return Number(service);
  const list = process.platform === "win32" ? `${process.env.SystemRoot}/System32/drivers/etc` : "/etc";
  const lines = (await readFile(`${list}/services`, "utf8").catch(() => "")).split("\n");
  const [, port] = lines.map((line) => line.trim().split(/\s+/)).find(([name]) => name === service) ?? [];
  if (port) return Number.parseInt(port, 10);
  throw new Problem("invalid_value", `The service "${service}" is not in ${list}/services. Give its port number.`);
}

/** The application server to log on to, and the gateway that leads there. */
export async function findServer(parameters: LogonParameters, signal?: AbortSignal) {
  const { ashost = "", sysnr, gwhost, gwserv, mshost } = parameters;
  const { host, port } = mshost ? await askMessageServer(mshost, parameters, signal) : { host: ashost, port: 0 };
  const service = gwserv ?? (port ? String(port + 100) : `sapgw${sysnr}`);
  const systemNumber = port ? String(port).slice(-2) : (sysnr ?? /^(?:sapgw|33)(\d\d)$/.exec(service)?.[1] ?? "00");
  return { host, systemNumber, gateway: { host: gwhost ?? host, service } };
}

/** The host and the dispatcher's port of the server that the logon group prefers now. */
async function askMessageServer(host: string, parameters: LogonParameters, signal?: AbortSignal) {
  const { msserv, sysid, saprouter } = parameters;
  const group = (parameters.group ?? "PUBLIC").slice(0, 40);
  const line = await dial({ host, service: msserv ?? `sapms${sysid}` }, saprouter, signal);
  const exchange = async (...request: Buffer[]): Promise<Buffer> => {
    line.send(...request);
    const reply = atLeast(MESSAGE_SERVER.header, await line.until(signal, () => line.receive()), "Its answer");
    if (!reply.toString("latin1").startsWith("**MESSAGE**")) throw new Damaged("This is not a message server.");
    const code = reply.readInt8(MESSAGE_SERVER.error);
    if (code !== 0) throw new Damaged(`The message server refuses with code ${code}.`);
    return reply;
  };
  try {
    await exchange(messageServerHeader("-", MESSAGE_SERVER.attach));
    const question = { 0: [0x2c, 0, 1], 44: uint32(group.length + 4), 48: group, 88: [1], 93: [0x34] };
    const reply = await exchange(
      messageServerHeader("MSG_SERVER", MESSAGE_SERVER.ask),
      patched(Buffer.alloc(96), question),
    );
    line.send(messageServerHeader("-", MESSAGE_SERVER.detach));
    if (reply[MESSAGE_SERVER.header + 1] !== 0 || reply.length <= MESSAGE_SERVER.host)
      throw new Damaged(`The message server has no server in the logon group "${group}".`);
    const end = MESSAGE_SERVER.host + reply.readUInt16BE(MESSAGE_SERVER.host - 2);
    return { host: reply.toString("latin1", MESSAGE_SERVER.host, end), port: reply.readUInt16BE(MESSAGE_SERVER.port) };
  } finally {
    line.close();
  }
}

function messageServerHeader(to: string, operation: number): Buffer {
  return patched(Buffer.alloc(MESSAGE_SERVER.header), {
    0: "**MESSAGE**\0\x04",
    14: to,
    66: [operation === MESSAGE_SERVER.detach ? 0 : 2, operation],
    68: padded("-", 40),
  });
}
