export type { EntityKey, Filter as ODataFilter, Query as ODataQuery } from "./address.ts";
export { type CallOptions as ODataOptions, ODataClient, type ODataPage, type ODataResult } from "./client.ts";
export type { Entity } from "./entities.ts";
export { type ODataMetadata, readMetadata } from "./metadata.ts";
export type { Repeatable } from "./repeatability.ts";
export { ODataError } from "./replies.ts";
export type { ODataRequest } from "./requests.ts";
