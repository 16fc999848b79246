/** Profiles and templates in German. Developer mode speaks English, as its markup and its manual do. */
export const GERMAN_TEMPLATES = {
  Profile: "Profil",
  "No profile": "Kein Profil",
  "Developer mode": "Entwicklermodus",
  "Shows each area's template, and lets you try changes on this device.":
    "Zeigt die Vorlage jedes Bereichs und lässt Sie Änderungen auf diesem Gerät ausprobieren.",
  "The template {0} cannot be shown.": "Die Vorlage {0} lässt sich nicht anzeigen.",
  "There is no file of this name.": "Es gibt keine Datei mit diesem Namen.",
  "Open {0}": "{0} öffnen",
  Entries: "Einträge",
} as const;
