/** The way to the ERP, in German. */
export const GERMAN_DELIVERY = {
  "Refused by the ERP": "Vom ERP abgelehnt",
  "The ERP refused it: {0}": "Das ERP hat abgelehnt: {0}",
  "Being checked": "Wird geprüft",
  "The ERP did not answer, and may have it. The operator will check: do not enter it again.":
    "Das ERP hat nicht geantwortet und hat es vielleicht erhalten. Das wird geprüft: Bitte nicht erneut eingeben.",
  "The ERP gave no number for it. The operator has looked into that, and closed its message.":
    "Das ERP hat keine Nummer genannt. Das wurde geprüft und die Nachricht geschlossen.",
  "The ERP has all {0} results.": "Das ERP hat alle {0} Ergebnisse.",
} as const;
