import { onTestFinished } from "vitest";
import { AbapException, DestinationManager, SystemFailure, startSystemPeer } from "../../src/sap/index.ts";
import { char, INT4, numc, signature, structure } from "../../src/sap/rfc/classic/signatures.ts";
import { gate } from "./plant.ts";

export const PASSWORD = 'Open "Sesame" 7';

const RETURN = structure("BAPIRET2", {
  TYPE: char(1),
  ID: char(20),
  NUMBER: numc(3),
  MESSAGE: char(220),
  MESSAGE_V1: char(50),
});
const ITEM = structure("ZITEM", {
  POS: numc(4),
  QUANTITY: { kind: "packed", length: 13, decimals: 3 },
  DUE: { kind: "date" },
  AT: { kind: "time" },
});
const DEEP = structure("ZDEEP", {
  NOTE: { kind: "string" },
  DATA: { kind: "xstring" },
  ITEMS: { kind: "table", name: "ZITEM_T", row: ITEM },
});
const LOCKED = { type: "E", class: "IM", number: "416", variables: ["PUMP"], text: "PUMP is locked" };
const LOCKED_ROW = { TYPE: "E", ID: "IM", NUMBER: "416", MESSAGE: LOCKED.text, MESSAGE_V1: "PUMP" };

export const ECHO = signature("Z_ECHO", {
  import: { TEXT: char(20), DEEP },
  export: { ECHO: char(20), DEEP_ECHO: DEEP, USER: char(12) },
  changing: { COUNTER: INT4 },
  tables: { ITEMS: ITEM },
});

/**
 * A small system on a real socket. `stored` is its database, `calls` lists what ran, and `before` and `after` hold what
 * is to happen once around the next run of a function, or of a unit's "commit" or "confirm".
 */
export async function testSystem(options = {}) {
  const system = { stored: [], calls: [], logons: [], units: new Map(), before: {}, after: {}, isDown: false };
  const once = (hooks, name, context) => {
    const hook = hooks[name];
    delete hooks[name];
    return hook?.(context);
  };
  const watched = (name, handler) => async (input, context) => {
    await once(system.before, name, context);
    system.calls.push(name);
    const output = await handler(input, context);
    return (await once(system.after, name, context)) ?? output;
  };
  const store = ({ pending }) => void system.stored.push(...pending.splice(0));

  system.functions = [
    [
      ECHO,
      ({ TEXT, DEEP, COUNTER, ITEMS = [] }, context) => ({
        ECHO: TEXT,
        DEEP_ECHO: DEEP,
        USER: context?.caller.user,
        COUNTER: (COUNTER ?? 0) + 1,
        ITEMS: [...ITEMS, { POS: 99 }],
      }),
    ],
    [signature("Z_COUNT", { export: { COUNT: INT4 } }), (_, { state }) => ({ COUNT: ++state.count })],
    [
      // It commits by itself, unless it runs in a unit.
      {
        ...signature("Z_POST", {
          import: { TEXT: char(20) },
          export: { DOCUMENT: char(10) },
          changing: { SEEN: char(1) },
        }),
        exceptions: ["LOCKED"],
      },
      ({ TEXT }, context) => {
        if (TEXT === "locked") throw new AbapException("LOCKED", LOCKED);
        if (TEXT === "dump") throw new SystemFailure("Division by zero", "COMPUTE_INT_ZERODIVIDE");
        (context?.unit ? context.state.pending : system.stored).push(TEXT);
        return { DOCUMENT: "0000004711" };
      },
    ],
    [
      signature("BAPI_NOTE_CREATE", {
        import: { TEXT: char(20) },
        export: { DRAFT: char(12) },
        tables: { RETURN: RETURN },
      }),
      ({ TEXT }, { state }) => {
        if (TEXT === "locked") return { RETURN: [LOCKED_ROW] };
        state.drafts["%00000000001"] = TEXT;
        return { DRAFT: "%00000000001", RETURN: [{ TYPE: "W", ID: "IM", NUMBER: "100", MESSAGE: "No priority" }] };
      },
    ],
    [
      signature("BAPI_NOTE_SAVE", {
        import: { DRAFT: char(12) },
        export: { NUMBER: char(12) },
        tables: { DETAIL: RETURN },
      }),
      ({ DRAFT }, { state }) => {
        const text = state.drafts[DRAFT];
        if (text === undefined || text === "late") return { DETAIL: [LOCKED_ROW] };
        state.pending.push(text);
        return { NUMBER: "000010000042" };
      },
    ],
    [
      signature("BAPI_TRANSACTION_COMMIT", { import: { WAIT: char(1) }, export: { RETURN } }),
      ({ WAIT }, { state }) => {
        if (WAIT !== "X" || state.pending.includes("update fails")) return { RETURN: LOCKED_ROW };
        return store(state);
      },
    ],
    [signature("BAPI_TRANSACTION_ROLLBACK", { export: { RETURN } }), (_, { state }) => void state.pending.splice(0)],
  ].map(([description, handler]) => ({ description, handler: watched(description.name, handler) }));

  const peer = await startSystemPeer({
    functions: system.functions,
    isDown: () => system.isDown,
    createState: () => ({ count: 0, drafts: {}, pending: [] }),
    checkLogon({ user, password }) {
      system.logons.push(user);
      return password === PASSWORD;
    },
    units: {
      check: ({ id }) => system.units.get(id)?.state ?? "not_found",
      commit: watched("commit", (unit, { state }) => {
        system.units.set(unit.id, { queues: unit.queues, state: "committed" });
        store(state);
      }),
      confirm: watched("confirm", ({ id, protocol }) => {
        if (protocol === "trfc") system.units.delete(id);
        else system.units.get(id).state = "confirmed";
      }),
    },
    ...options,
  });
  onTestFinished(() => peer.close());

  return Object.assign(system, {
    peer,
    parameters: { ashost: "127.0.0.1", gwserv: peer.port, client: "100", user: "ANN", passwd: PASSWORD },
    destination: (more, managerOptions) => testManager(managerOptions).destination({ ...system.parameters, ...more }),

    /** Stops the next run of a function before it begins. `reached` resolves when it is there. */
    hold(name) {
      const [arrival, release] = [gate(), gate()];
      system.before[name] = () => {
        arrival.open();
        return release.opened;
      };
      return { reached: arrival.opened, release: release.open };
    },
  });
}

/** For `before`: the line breaks, and the function never runs. */
export function cutBefore(context) {
  context.hangUp();
  throw new Error("The line is cut.");
}

/** For `after`: the function has run, and its answer is lost. */
export const cutAfter = (context) => context.hangUp();

export function testManager(options) {
  const manager = new DestinationManager(options);
  onTestFinished(() => manager.shutdown({ force: true }));
  return manager;
}
