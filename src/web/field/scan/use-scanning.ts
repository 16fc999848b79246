import { useEffect, useEffectEvent } from "react";
import { useLocation } from "wouter";
import { findByCode, labelledId } from "../../../content/codes.ts";
import { noteScan } from "../browse/unlocking.ts";
import { useField } from "../field-context.ts";
import { listenToWedge } from "./wedge.ts";

/** Gives the function that leads from a code to its object, or else to the list of what it matches. */
export function useFollowCode(): (code: string, isTyped?: boolean) => void {
  const { device } = useField();
  const [path, navigate] = useLocation();
  return (code, isTyped = false) => {
    const matches = findByCode(device.graph, code);
    if (!isTyped) for (const { id } of matches) noteScan(id);
    const [first, second] = matches;
    navigator.vibrate?.(first ? 40 : [40, 80, 40]);
    // The server may know of more, unless the code is a label's.
    const isAll = !device.isPartial || device.mode === "offline" || labelledId(code) !== undefined;
    const address = first && !second && isAll ? `/objects/${first.id}` : `/scan?${new URLSearchParams({ code })}`;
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
