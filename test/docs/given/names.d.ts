// What the manual's examples use without declaring it: the package's own names, and the reader's.
type Sap = typeof import("walkdown/sap");

declare const defineConfig: typeof import("walkdown").defineConfig;
declare const plantMaintenance: typeof import("walkdown").plantMaintenance;
declare const createUnitId: Sap["createUnitId"];
declare const rfcServers: Sap["rfcServers"];
declare const startGatewayPeer: Sap["startGatewayPeer"];
declare const readFile: typeof import("node:fs/promises").readFile;
type Incoming = import("walkdown").Incoming;

declare const device: import("walkdown/device").Device;
declare const pump: import("walkdown").PlantObject;
declare const sap: ReturnType<Sap["rfcDestinations"]["destination"]>;
declare const destination: typeof sap;
declare const description: import("walkdown/sap").FunctionDescription;
declare const options: Parameters<Sap["rfcServers"]["server"]>[1];
declare const input: import("walkdown/sap").AbapRecord;
declare const first: typeof input;
declare const second: typeof input;

declare const providers: NonNullable<import("walkdown").Config["sso"]>["providers"];
declare const url: string;
declare const token: string;
declare const user: string;
declare const password: string;
declare const passwd: string;
declare const storedGuid: string;
declare const wsdlText: string;
declare const signal: AbortSignal;

declare const printer: { print(job: unknown, options: { jobId: string; signal: AbortSignal }): Promise<void> };
declare const db: {
  has(id: string): Promise<boolean>;
  insertOnce(id: string, work: unknown): Promise<void>;
  forget(id: string): Promise<void>;
};
declare function readScale(scale: unknown): Promise<number | undefined>;
declare function lockUser(name: unknown): Promise<boolean>;
declare function isKnown(authorization: string | undefined): boolean;
declare function storeJob(job: { tid: string }): Promise<{ tid: string }>;
declare function markAsDone(job: object): Promise<void>;

declare module "node-rfc";
