import { defineConfig, type HookContext, type LocalContext, type TriggerPayload } from "walkdown";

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

/** A new package gets an order number, and an urgent fault becomes a package, in the same transaction. */
async function onSave({ object, previous, content }: HookContext): Promise<void> {
  if (object.class === "WorkPackage" && !previous)
    await content.update(object.id, { ORDER: `N-${object.id.slice(-6)}` });
  if (object.class !== "Fault" || previous || !object.values.URGENT) return;
  const { TEXT = null, ASSET = null } = object.values;
  const ORDER = `F-${object.id.slice(-6)}`;
  await content.create("WorkPackage", {
    ORDER,
    NAME: TEXT,
    ASSET,
    TYPE: "CM",
    PRIORITY: 1,
    ASSIGNED_TO: "technicians",
  });
  await content.update(object.id, { STATE: "Planned" });
}

function onFinish({ object, refuse }: HookContext): void {
  if (object.values.TYPE === "COM" && !object.values.SIGNATURE) refuse("Sign a commissioning before you finish it.");
}

const { SCADA_URL, OIDC_ISSUER, OIDC_CLIENT_ID = "walkdown", OIDC_CLIENT_SECRET } = process.env;

export default defineConfig({
  standInErp: true,
  firstUsers: [
    { name: "admin", admin: true },
    { name: "technician", groups: ["technicians"] },
    { name: "supervisor", groups: ["supervisors"] },
    { name: "contractor", groups: ["contractors"] },
    { name: "operator", groups: ["operators"] },
  ],
  // Single sign-on. Register <this server>/api/sso/company/callback with your provider, and set the OIDC_ variables.
  sso: OIDC_ISSUER
    ? {
        providers: {
          company: {
            protocol: "oidc",
            label: "Company ID",
            issuer: OIDC_ISSUER,
            clientId: OIDC_CLIENT_ID,
            clientSecret: OIDC_CLIENT_SECRET,
          },
          // Or by SAML: partner: { protocol: "saml", metadata: "idp-metadata.xml" },
        },
        // The provider's roles, such as "technicians", become groups at every sign-in.
        account: ({ claims }) => ({ groups: [claims.roles ?? []].flat().map(String) }),
      }
    : undefined,
  // To post results in the technician's own name, set WALKDOWN_SECRET, give the destination `auth: { userToken: erp }`, and add:
  // externalAuth: { erp: { label: "SAP", provider: "company", classes: ["WorkPackage"] } },
  hooks: { onSave, onFinish },
  channels: { "shift-notes": { subscribe: ["operators", "supervisors"], publish: ["operators"] } },
  liveSources: SCADA_URL ? { scada: { url: SCADA_URL } } : {},
  // For a street map, mind its owner's terms and add:
  // map: { tiles: "https://tile.openstreetmap.org/{z}/{x}/{y}.png", attribution: "© OpenStreetMap contributors" },
  handlers: { sendEquipment, RenameAsset },
  mappers: {
    fromErp: ({ TAG, DESCRIPTION = "" }: { TAG: string; DESCRIPTION?: string }): Renaming => ({
      tag: TAG,
      name: DESCRIPTION,
    }),
  },
});
