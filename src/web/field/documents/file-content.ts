import { useEffect, useState } from "react";
import { messageOf } from "../../../base/problem.ts";
import type { ValueChanges } from "../../../content/edits.ts";
import type { ContentObject } from "../../../content/objects.ts";
import type { Device } from "../../../device/device.ts";
import { mediaTypeOf, parseFile } from "../../../model/formats/file.ts";
import { INK_GRID } from "../../../model/formats/ink.ts";
import { useObservable } from "../../ui/observable.ts";
import { useField, usePlant } from "../field-context.ts";

/** About 5 kB, which every device that has the object gets. */
const THUMBNAIL_PIXELS = 200;
const MARKUP_COLOR = "#ff2d20";

export async function bytesOf(file: Blob): Promise<Uint8Array> {
  return new Uint8Array(await file.arrayBuffer());
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

/** Undefined for what the browser cannot read as a picture. */
async function thumbnailOf(file: Blob): Promise<string | undefined> {
  const jpeg = file.type.startsWith("image/") && (await redraw(file, THUMBNAIL_PIXELS, 0.6).catch(() => undefined));
  return jpeg ? toBase64(await bytesOf(jpeg)) : undefined;
}

/** A picture as a JPEG of at most this many pixels each way, with a drawing burnt into it if one is given. */
export async function redraw(picture: Blob, pixels: number, quality: number, drawing?: string): Promise<Blob> {
  const bitmap = await createImageBitmap(picture);
  const scale = Math.min(pixels / Math.max(bitmap.width, bitmap.height), 1);
  const canvas = new OffscreenCanvas(Math.ceil(bitmap.width * scale), Math.ceil(bitmap.height * scale));
  const { width, height } = canvas;
  const context = canvas.getContext("2d");
  if (!context) throw new Error("The browser has no canvas.");
  Object.assign(context, {
    fillStyle: "white",
    strokeStyle: MARKUP_COLOR,
    lineWidth: width / 100,
    lineCap: "round",
    lineJoin: "round",
    imageSmoothingQuality: "high",
  });
  context.fillRect(0, 0, width, height);
  context.drawImage(bitmap, 0, 0, width, height);
  bitmap.close();
  const path = new Path2D();
  path.addPath(new Path2D(drawing), new DOMMatrix().scale(width / INK_GRID, height / INK_GRID));
  context.stroke(path);
  return canvas.convertToBlob({ type: "image/jpeg", quality });
}

export async function addFile(device: Device, owner: string, file: File): Promise<string> {
  return device.addDocument(owner, { name: file.name, bytes: await bytesOf(file), thumbnail: await thumbnailOf(file) });
}

/** Stores a file on the device, and gives the values that put it and its thumbnail into a property. */
export async function fileValues(
  device: Device,
  className: string,
  property: string,
  file: File,
): Promise<ValueChanges> {
  const part = device.graph.model.findPart(className, property, "thumbnail");
  const value = await device.files.add(file.name, await bytesOf(file));
  const thumbnail = await thumbnailOf(file);
  return { [property]: value, ...(part && thumbnail && { [part.name]: thumbnail }) };
}

export interface FileContent {
  file?: File | undefined;
  url?: string | undefined;
  error?: string | undefined;
  retry(): void;
}

/** The file in an object's property, from the device or else from the server. Without `isWanted` it waits. */
export function useFileContent({ id, values }: ContentObject, property: string, isWanted = true): FileContent {
  const { device } = usePlant();
  const value = isWanted ? values[property] : undefined;
  const [content, setContent] = useState<Omit<FileContent, "retry">>({});
  const [round, setRound] = useState(0);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a new round is what asks for another try
  useEffect(() => {
    const name = parseFile(value)?.name;
    setContent({});
    if (name === undefined) return;
    let url: string | undefined;
    let isCurrent = true;
    device.files.read(id, property).then(
      (bytes) => {
        if (!isCurrent) return;
        const file = new File([bytes.slice()], name, { type: mediaTypeOf(name) });
        url = URL.createObjectURL(file);
        setContent({ file, url });
      },
      (error: unknown) => isCurrent && setContent({ error: messageOf(error) }),
    );
    return () => {
      isCurrent = false;
      if (url) URL.revokeObjectURL(url);
    };
  }, [device, id, property, value, round]);
  const isOnline = useObservable(useField().sync.status).state === "online";
  // biome-ignore lint/correctness/useExhaustiveDependencies: only the network's return asks again, not each failure
  useEffect(() => {
    if (isOnline && content.error !== undefined) setRound((last) => last + 1);
  }, [isOnline]);
  return { ...content, retry: () => setRound(round + 1) };
}
