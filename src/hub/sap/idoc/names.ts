/** Where IDocs wait that nothing claims, or that cannot be read yet. */
export const UNASSIGNED = "idoc-unassigned";

/** Takes SAP's reports on the IDocs that we sent. */
export const AUDITS = "idoc-audit";
