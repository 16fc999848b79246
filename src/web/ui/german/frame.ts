/** The frame, and what every page shares, in German. */
export const GERMAN_FRAME = {
  Back: "Zurück",
  Close: "Schließen",
  Cancel: "Abbrechen",
  Save: "Speichern",
  Continue: "Weiter",
  OK: "OK",
  "Try again": "Erneut versuchen",
  Loading: "Lädt",
  "This could not be loaded": "Das konnte nicht geladen werden",
  "Not up to date.": "Nicht aktuell.",
  Language: "Sprache",
  Menu: "Menü",
  "Signed in as {0}": "Angemeldet als {0}",
  Colours: "Farben",
  Light: "Hell",
  Dark: "Dunkel",
  Auto: "Auto",
  "Install the app": "App installieren",
  "Sign out": "Abmelden",
  "Signing out needs the network.": "Zum Abmelden braucht es ein Netz.",
  "Something went wrong. Your entries are safe.": "Etwas ist schiefgegangen. Ihre Eingaben sind sicher.",
  "Sign in once. Then work anywhere.": "Einmal anmelden, überall arbeiten.",
  "Sign in": "Anmelden",
  "Sign in again": "Erneut anmelden",
  Name: "Name",
  Password: "Passwort",
  "The password is wrong.": "Das Passwort ist falsch.",
  "A new version is ready. Your entries stay as they are.":
    "Eine neue Version ist bereit. Ihre Eingaben bleiben erhalten.",
  "{0} unsent change will wait on this device for your next sign-in.":
    "{0} ungesendete Änderung wartet auf diesem Gerät bis zur nächsten Anmeldung.",
  "{0} unsent changes will wait on this device for your next sign-in.":
    "{0} ungesendete Änderungen warten auf diesem Gerät bis zur nächsten Anmeldung.",
  "Your session has ended. Keep working; sign in to send.":
    "Ihre Sitzung ist abgelaufen. Arbeiten Sie weiter; zum Senden melden Sie sich an.",
  "This address is not HTTPS, so the app cannot start without a network. Keep this page open.":
    "Ohne HTTPS kann die App nicht ohne Netz starten. Lassen Sie diese Seite offen.",
  "This device's storage cannot be opened": "Der Speicher dieses Geräts lässt sich nicht öffnen",
} as const;
