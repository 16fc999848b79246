import type { Json } from "../base/json.ts";
import { count, escapeHtml } from "../base/words.ts";

interface Listed {
  document: string;
  path: string;
  receivedAt: string;
  payload: Json;
}

const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
  body { max-width: 46rem; margin: 2rem auto; padding: 0 1rem }
  aside { padding: .75rem 1rem; border-radius: .5rem; background: #fff3bf; color: #5c4400 }
  form { display: flex; gap: 1rem; align-items: center; justify-content: space-between; margin: 1.5rem 0 }
  button { font: inherit; padding: .6rem 1.2rem }
  details { border-top: 1px solid #8884; padding: .75rem 0 }
  pre { overflow: auto; font-size: .85rem }`;

export function standInPage({ isDown, repeats }: { isDown: boolean; repeats: number }, documents: Listed[]): string {
  const entries = documents.toReversed().map(
    ({ document, path, receivedAt, payload }) =>
      `<details><summary><b>${document}</b> · ${escapeHtml(path)} · ${receivedAt.slice(0, 19).replace("T", " ")} UTC</summary>
       <pre>${escapeHtml(JSON.stringify(payload ?? null, null, 2))}</pre></details>`,
  );
  return `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Stand-in ERP</title><style>${STYLE}</style>
    <h1>Stand-in ERP</h1>
    <aside>This is not a real ERP. It is part of Walkdown's example, and shows what the hub delivers.</aside>
    <form method="post" action="/switch/${isDown ? "up" : "down"}">
      <span>It is <b>${isDown ? "switched off, and answers 503" : "running"}</b>.</span>
      <button>${isDown ? "Switch on" : "Switch off"}</button>
    </form>
    <h2>${count(documents.length, "document")}</h2>
    <p>${count(repeats, "repeat")} dropped since it started. Reload to see new arrivals.</p>
    ${entries.join("")}</html>`;
}
