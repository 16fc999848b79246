import { equipmentFromIdoc, orderFromIdoc } from "./from-idoc.ts";
import { equipmentFromOData, locationFromOData, orderFromOData, pointFromOData } from "./from-odata.ts";
import { onFinish, onSave } from "./hand-in.ts";
import { confirmationForSap, faultForSap, readingForSap } from "./outgoing.ts";
import { storeFromSap } from "./store.ts";

/** The code behind the model and the interfaces of the example `sap-pm`, to spread into a configuration. */
export const plantMaintenance = {
  hooks: { onSave, onFinish },
  handlers: { storeFromSap },
  mappers: {
    locationFromOData,
    equipmentFromOData,
    pointFromOData,
    orderFromOData,
    equipmentFromIdoc,
    orderFromIdoc,
    readingForSap,
    confirmationForSap,
    faultForSap,
  },
};
