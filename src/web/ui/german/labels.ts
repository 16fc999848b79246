/** Labels that roles and classifications bring, in German. */
export const GERMAN_LABELS = {
  Status: "Status",
  "Finished by": "Abgeschlossen von",
  "Finished at": "Abgeschlossen am",
  "Confirmed by": "Abgenommen von",
  "Confirmed at": "Abgenommen am",
  "Belongs to": "Gehört zu",
  Address: "Adresse",
  "Can be checked out": "Kann ausgecheckt werden",
  "Checked out by": "Ausgecheckt von",
  "Checked out at": "Ausgecheckt am",
  Start: "Beginn",
  End: "Ende",
  "Found at": "Festgestellt bei",
  From: "Von",
  To: "Nach",
  Plant: "Anlage",

  Expression: "Ausdruck",
  "Result goes to": "Ergebnis geht an",
  "Steps if yes": "Schritte bei Ja",
  "Steps if no": "Schritte bei Nein",
} as const;
