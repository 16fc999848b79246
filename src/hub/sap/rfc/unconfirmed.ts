import type { UnitIdentity } from "../../../sap/rfc/driver.ts";
import type { Database } from "../../../store/database.ts";
import { isFirstUse } from "../../receipts.ts";

/** So that a long list holds up no single message. */
const AT_ONCE = 20;

/** The units that a destination has taken, and could not be told to forget. They are kept among the receipts. */
export class UnconfirmedUnits {
  readonly #scope: string;

  constructor(
    private readonly database: Database,
    destination: string,
  ) {
    this.#scope = `sap units to confirm at ${destination}`;
  }

  async add(unit: UnitIdentity): Promise<void> {
    await this.database.write((tx) => isFirstUse(tx, this.#scope, keyOf(unit)));
  }

  async some(): Promise<UnitIdentity[]> {
    const rows = this.database.db.selectFrom("hub_receipts").select("key").where("interface", "=", this.#scope);
    return (await rows.limit(AT_ONCE).execute()).map(({ key }) => {
      const [protocol, id = "", ...queues] = key.split(" ");
      return { protocol: protocol === "bgrfc" ? "bgrfc" : "trfc", id, queues };
    });
  }

  async remove(unit: UnitIdentity): Promise<void> {
    await this.database.write(({ db }) =>
      db.deleteFrom("hub_receipts").where("interface", "=", this.#scope).where("key", "=", keyOf(unit)).execute(),
    );
  }
}

/** A confirmation tells only whether the unit has a queue. */
function keyOf({ protocol, id, queues }: UnitIdentity): string {
  return [protocol, id, ...queues.slice(0, 1)].join(" ");
}
