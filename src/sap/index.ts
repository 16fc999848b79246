/// <reference types="node" preserve="true" />
export * from "./abap/index.ts";
export * from "./bapiret.ts";
export * from "./errors.ts";
export * from "./http/index.ts";
export * from "./idoc/index.ts";
export * from "./odata/index.ts";
export * from "./rfc/classic/index.ts";
export * from "./rfc/index.ts";
export * from "./rfc/server/index.ts";
export * from "./soap/index.ts";
