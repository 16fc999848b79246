import type { ReactNode } from "react";

const SOUND = /\.(aac|flac|m4a|mp3|oga|ogg|opus|wav|weba)$/i;
const VIDEO = /\.(3gp|m4v|mov|mp4|ogv|webm)$/i;

export function isPlayable(name: string): boolean {
  return SOUND.test(name) || VIDEO.test(name);
}

/** A sound or a video from the device's storage. */
export function Player({ name, url }: { name: string; url: string }): ReactNode {
  const Medium = SOUND.test(name) ? "audio" : "video";
  return <Medium className="player" src={url} aria-label={name} controls playsInline />;
}
