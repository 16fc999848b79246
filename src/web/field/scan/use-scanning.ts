import { useEffect, useEffectEvent } from "react";
import { useLocation } from "wouter";
import { findByCode } from "../../../content/codes.ts";
import { useField } from "../field-context.ts";
import { listenToWedge } from "./wedge.ts";

/** Gives the function that leads from a code to its object, or else to the list of what it matches. */
export function useFollowCode(): (code: string) => void {
  const { device } = useField();
  const [path, navigate] = useLocation();
  return (code) => {
    const [first, second] = findByCode(device.graph, code);
    navigator.vibrate?.(first ? 40 : [40, 80, 40]);
    const address = first && !second ? `/objects/${first.id}` : `/scan?${new URLSearchParams({ code })}`;
    // Back then leads to where the user was before scanning.
    navigate(address, { replace: path === "/scan" });
  };
}

/** Follows a handheld scanner on every page, but not from under an open editor, whose entry would be lost. */
export function useWedge(): void {
  const { device } = useField();
  const follow = useFollowCode();
  const onCode = useEffectEvent((code: string) => {
    if (device.ready && !document.querySelector("[role=dialog]")) follow(code);
  });
  useEffect(() => listenToWedge(onCode), []);
}
