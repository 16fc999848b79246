import { defineConfig, type LocalContext, type TriggerPayload } from "walkdown";

interface Renaming {
  tag: string;
  name: string;
}

/** A step may be a plain function. */
async function sendEquipment({ payload, send }: LocalContext<TriggerPayload>): Promise<void> {
  const { CODE, NAME, IN_SERVICE } = payload.object.values;
  await send("UBC_OUT", {
    type: "Equipment",
    company_code: "1000",
    payload: { TAG: CODE, DESCRIPTION: NAME, IN_SERVICE },
  });
}

/** Or a class. All that it writes commits together with the message's status. */
class RenameAsset {
  async execute({ payload, content, log, setSubject }: LocalContext<Renaming>): Promise<void> {
    const [asset] = await content.find("Asset", { CODE: payload.tag });
    if (!asset)
      return log.error({ class: "PLANT", number: 1, text: "There is no asset &1.", variables: [payload.tag] });
    setSubject(asset.id);
    await content.update(asset.id, { NAME: payload.name });
    log.success(`Renamed ${payload.tag}.`);
  }
}

export default defineConfig({
  standInErp: true,
  firstUsers: [
    { name: "admin", admin: true },
    { name: "technician", groups: ["technicians"] },
    { name: "operator", groups: ["operators"] },
  ],
  handlers: { sendEquipment, RenameAsset },
  mappers: {
    fromErp: ({ TAG, DESCRIPTION = "" }: { TAG: string; DESCRIPTION?: string }): Renaming => ({
      tag: TAG,
      name: DESCRIPTION,
    }),
  },
});
