import type { Push } from "../api/field.ts";
import type { ContextChoice } from "../content/access.ts";
import type { Position } from "../model/formats/geo.ts";

export interface PushesRequest extends ContextChoice {
  device: string;
  /** The status id of the last reply. */
  status: number;
  failed: number[];
  position?: Position | undefined;
}

export interface PushesReply {
  status: number;
  pushes: Push[];
}

export interface FilePart {
  hash: string;
  /** Of the whole file. */
  size: number;
  offset: number;
  bytes: Uint8Array;
}

export interface UploadState {
  /** Where the next part must start. */
  received: number;
  isStored: boolean;
}

/** What a device asks of the server besides pull and push. It fails as a `Transport` does. */
export interface FieldServer {
  pushes(request: PushesRequest): Promise<PushesReply>;
  upload(part: FilePart): Promise<UploadState>;
  /** Some of a file that an object holds, from `offset` on. */
  download(object: string, hash: string, offset: number, choice: ContextChoice): Promise<FilePart>;
  checkOut(object: string, choice: ContextChoice): Promise<void>;
  release(object: string, choice: ContextChoice): Promise<void>;
}
