// What the checker goes by: the technicians' ledgers, what their devices show, the tables, and the ERP's ledger.
import pg from "pg";

export async function query(url, text) {
  const client = new pg.Client(url).on("error", () => {});
  await client.connect();
  return client
    .query(text)
    .then(({ rows }) => rows)
    .finally(() => client.end());
}

export async function gatherEvidence({ databaseUrl, erpUrl, technicians }) {
  const rows = (text) => query(databaseUrl, text);
  const { documents } = await (await fetch(`${erpUrl}/documents`)).json();
  return {
    devices: technicians.map(({ device, ledger }) => ({
      id: device.id,
      ledger,
      replica: Object.fromEntries(device.objects("Asset").map(({ id, values }) => [id, values])),
    })),
    history: await rows(`
      select object_id as object, key as property, value, source_name as device
      from history, json_each_text(data::json) where source = 'device' order by change`),
    objects: Object.fromEntries((await rows("select id, data::json from objects")).map(({ id, data }) => [id, data])),
    conflicts: await rows(
      "select overwritten::json ->> 'value' as overwritten, standing::json ->> 'value' as standing from conflicts",
    ),
    bookings: (await rows("select result from bookings")).map(({ result }) => result),
    messages: await rows("select id, status, reference from hub_messages"),
    postings: documents.map(({ document, payload: { object } }) => ({
      document,
      object: object.id,
      value: object.values.RESULT,
    })),
  };
}
