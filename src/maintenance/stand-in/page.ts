import { count, escapeHtml } from "../../base/words.ts";
import type { SapParts } from "./control.ts";
import type { StandInDocument } from "./journal.ts";
import type { Table } from "./records.ts";
import type { StandInSystem } from "./system.ts";

const MOST_LISTED = 200;
const LOSE_EVERY = 2;

const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
  body { max-width: 46rem; margin: 2rem auto; padding: 0 1rem }
  aside { padding: .75rem 1rem; margin-bottom: 1rem; border-radius: .5rem; background: #fff3bf; color: #5c4400 }
  .row, details { border-top: 1px solid #8884; padding: .6rem 0 }
  .row { display: flex; flex-wrap: wrap; gap: .5rem; align-items: center }
  .row > span { flex: 1 1 11rem }
  .row > div { display: flex; gap: .5rem }
  button, input { font: inherit; padding: .5rem .9rem }
  label { display: grid; margin-bottom: .75rem }
  summary { overflow-wrap: anywhere; cursor: pointer }
  pre { white-space: pre-wrap; overflow-wrap: anywhere; font-size: .85rem }`;

export function standInPage(system: StandInSystem, sap: SapParts | undefined): string {
  const { faults, counts, documents } = system;
  const { isDown, loseEvery } = faults;
  const label = sap
    ? "This is not SAP. It is Walkdown's own stand-in for trials, and proves nothing about a real system."
    : "This is not a real ERP. It is part of Walkdown's example, and shows what the hub delivers.";
  return `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Stand-in ERP</title><style>${STYLE}</style>
    <main><h1>Stand-in ERP</h1><aside>${label}</aside>
    ${row(
      `It is <b>${isDown ? "switched off, and answers 503" : "running"}</b>.`,
      button(isDown ? "Switch on" : "Switch off", `/switch/${isDown ? "up" : "down"}`),
    )}
    ${row(
      loseEvery ? `It <b>loses its reply</b> to 1 of ${count(loseEvery, "posting")}.` : "It answers each posting.",
      button(loseEvery ? "Answer all" : "Lose replies", "/stand-in/faults", { loseEvery: loseEvery ? 0 : LOSE_EVERY }),
    )}
    ${sap ? sapSections(system, sap) : ""}
    <h2>${count(documents.length, "document")}</h2>
    <p>${count(counts.repeats, "repeat")} dropped and ${count(counts.lostReplies, "reply", "replies")} lost since it
    started. Reload to see new arrivals.</p>
    ${documents.slice(-MOST_LISTED).reverse().map(documentEntry).join("")}</main></html>`;
}

function sapSections({ faults: { repeatability }, tables, locks }: StandInSystem, sap: SapParts): string {
  const lockable = (table: Table, { id, name }: { id: string; name: string }, note = "", ...more: string[]): string => {
    const locked = locks.has(`${table} ${id}`);
    const text = `<b>${escapeHtml(id)}</b> ${escapeHtml(name)}${note}${locked ? " · <b>locked</b>" : ""}`;
    return row(text, button(locked ? "Unlock" : "Lock", "/stand-in/lock", { table, id, locked: !locked }), ...more);
  };
  const listed = <T>(records: Map<string, T>): T[] => [...records.values()].slice(0, MOST_LISTED);
  const orders = listed(tables.orders).map(({ id, name, status }) => {
    const [label, next] = status === "REL" ? ["Complete", "TECO"] : ["Release", "REL"];
    return lockable(
      "orders",
      { id, name },
      ` · ${status}`,
      button(label, "/stand-in/order-status", { id, status: next }),
    );
  });
  const programs = [...new Set(sap.gateway.programs())].map((programId) =>
    row(
      `Or by tRFC to the registered program <b>${escapeHtml(programId)}</b>`,
      button("Send", "/stand-in/idocs", { programId }),
    ),
  );
  const variables = Object.entries(sap.variables).map(([name, value]) => `${name}=${value}`);
  return `${row(
    `OData ${repeatability ? "drops a repeated request" : "<b>posts a repeated request again</b>"}.`,
    button(repeatability ? "Take repeats" : "Drop repeats", "/stand-in/faults", { repeatability: !repeatability }),
  )}
    <h2>Orders</h2>${orders.join("")}
    ${fold(
      "Equipment",
      listed(tables.equipment)
        .map((each) => lockable("equipment", each))
        .join(""),
    )}
    ${fold(
      "Measuring points",
      listed(tables.points)
        .map((each) => lockable("points", each))
        .join(""),
    )}
    ${fold(
      `Send IDocs${sap.idocs.news && `: ${escapeHtml(sap.idocs.news)}`}`,
      `<p>All equipment and orders go now, and each change from then on.</p>
      <form method="post" action="/stand-in/idocs">
        <label>Walkdown's address <input name="url" type="url" required placeholder="http://127.0.0.1:4000"></label>
        <label>User <input name="user" required value="sap"></label>
        <label>Password or token <input name="password" type="password" required></label>
        <button>Send</button>
      </form>${programs.join("")}`,
    )}
    ${fold("Connection", `<pre>${escapeHtml(variables.join("\n"))}</pre>`)}`;
}

function documentEntry({ document, kind, path, receivedAt, payload }: StandInDocument): string {
  const parts = [
    `<b>${escapeHtml(document)}</b>`,
    kind ?? escapeHtml(path),
    `${receivedAt.slice(0, 19).replace("T", " ")} UTC`,
  ];
  const content = `${kind ? `${path}\n` : ""}${JSON.stringify(payload ?? null, null, 2)}`;
  return fold(parts.join(" · "), `<pre>${escapeHtml(content)}</pre>`);
}

function row(text: string, ...buttons: string[]): string {
  return `<div class="row"><span>${text}</span><div>${buttons.join("")}</div></div>`;
}

function fold(summary: string, content: string): string {
  return `<details><summary>${summary}</summary>${content}</details>`;
}

function button(label: string, action: string, fields: Record<string, string | number | boolean> = {}): string {
  const inputs = Object.entries(fields).map(
    ([name, value]) => `<input type="hidden" name="${name}" value="${escapeHtml(String(value))}">`,
  );
  return `<form method="post" action="${action}">${inputs.join("")}<button>${label}</button></form>`;
}
