import { defineConfig, plantMaintenance } from "walkdown";

const { SAP_URL, SAP_HOST, SAP_USER } = process.env;

export default defineConfig({
  // Until the environment names a real system, a stand-in plays SAP. Delete this before you go live.
  standInSap: !SAP_URL && !SAP_HOST && !SAP_USER,
  firstUsers: [
    { name: "admin", admin: true },
    { name: "technician", groups: ["technicians"] },
    { name: "operator", groups: ["operators"] },
    { name: "sap", groups: ["sap"] },
  ],
  ...plantMaintenance,
});
