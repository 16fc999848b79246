import { expect, onTestFinished, test } from "vitest";
import { folderWith } from "../../../test/support/places.ts";
import { standInSap } from "../../../test/support/stand-in.ts";
import { RfcDestinations } from "../../hub/sap/rfc/destinations.ts";

const TICKET = { ORDERID: "000004000101", OPERATION: "0010", ACT_WORK: "1.5" };
const CONFIRM = ["BAPI_ALM_CONF_CREATE", { TIMETICKETS: [TICKET] }];

function connect({ url, variables }, via = "rfc") {
  const rfc = { ashost: "127.0.0.1", gwserv: variables.SAP_RFC_PORT, user: "WALKDOWN", passwd: "stand-in" };
  const sap = { url, rfc, client: "100", auth: { user: "WALKDOWN", password: "stand-in" }, concurrency: 1 };
  const all = new RfcDestinations({ sap }, { directory: ".", code: {}, variables: {} });
  onTestFinished(() => all.close());
  return all.get("sap", via);
}

test("a BAPI has its effect only with a commit in the same context", async () => {
  const sap = await standInSap();
  for (const destination of [connect(sap), connect(sap, "soap")]) {
    expect((await destination.call(...CONFIRM)).DETAIL_RETURN).toMatchObject([{ TYPE: "I", CONF_NO: "0400010101" }]);
    await destination.call("BAPI_TRANSACTION_COMMIT");
  }
  expect(await sap.documents("confirmation")).toEqual([]);
  await connect(sap).transaction((session) => session.call(...CONFIRM));
  expect(await sap.documents("confirmation")).toMatchObject([{ document: "400010101/1", payload: { hours: 1.5 } }]);
});

test.each(["rfc", "soap"])(
  "over %s a key needs its zeros, and a refusal is an exception with a message",
  async (via) => {
    const destination = connect(await standInSap(), via);
    const read = (EQUIPMENT) => destination.call("BAPI_EQUI_GETDETAIL", { EQUIPMENT });
    expect((await read("10000101")).RETURN).toMatchObject({ TYPE: "E", MESSAGE: "Equipment 10000101 does not exist" });
    expect((await read("000000000010000101")).DATA_GENERAL_EXP.DESCRIPT).toBe("Cooling water pump 1");
    await expect(
      destination.call("MEASUREM_DOCUM_RFC_SINGLE_001", { MEASUREMENT_POINT: "000000000009" }),
    ).rejects.toMatchObject({
      key: "POINT_NOT_FOUND",
      abapMessage: { class: "ZSTANDIN", number: "001" },
    });
  },
);

test.each(["trfc", "bgrfc"])("a %s unit runs once, through a lost reply and a restart", async (protocol) => {
  const first = await standInSap({ folder: folderWith(), faults: { loseEvery: 1 } });
  const unit = connect(first)
    .createUnit({ protocol })
    .add(...CONFIRM)
    .add("BAPI_TRANSACTION_COMMIT", {});
  await expect(unit.submit()).rejects.toMatchObject({ wasSent: true });
  const second = await first.restart();
  await unit.submit();
  await unit.confirm();
  expect(await second.documents("confirmation")).toMatchObject([{ key: unit.id }]);
});
