/** A scanner types a character every few milliseconds. Nobody with gloves comes near. */
const LONGEST_GAP_MS = 80;
const SHORTEST_CODE = 3;

/**
 * Listens for a scanner that acts as a keyboard: a burst of characters, then Enter or Tab. In a text field the burst is
 * left alone, so that it fills the field. Returns the function that stops listening.
 */
export function listenToWedge(onCode: (code: string) => void): () => void {
  let burst = "";
  let lastAt = 0;
  function onKey(event: KeyboardEvent): void {
    const { key, target, timeStamp } = event;
    if (event.repeat || (target instanceof Element && target.matches("input, textarea"))) return;
    if (timeStamp - lastAt > LONGEST_GAP_MS) burst = "";
    lastAt = timeStamp;

    const isEnd = key === "Enter" || key === "Tab";
    const isScan = isEnd && burst.length >= SHORTEST_CODE;
    // These would press whichever button has the focus, and so answer a task.
    if (isScan || (key === " " && burst !== "")) event.preventDefault();
    if (isScan) onCode(burst);
    if (isEnd) burst = "";
    else if (key.length === 1) burst += key;
  }
  addEventListener("keydown", onKey, true);
  return () => removeEventListener("keydown", onKey, true);
}
