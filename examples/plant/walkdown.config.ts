import { defineConfig } from "walkdown";

export default defineConfig({
  standInErp: true,
  firstUsers: [
    { name: "admin", admin: true },
    { name: "technician", groups: ["technicians"] },
  ],
});
