/** Signing in, in German. */
export const GERMAN_SIGN_IN = {
  "Sign in with {0}": "Mit {0} anmelden",
  "or with a password": "oder mit Passwort",
  "The sign-in took too long, or began somewhere else. Try again.":
    "Die Anmeldung hat zu lange gedauert oder wurde anderswo begonnen. Versuchen Sie es noch einmal.",
  "The sign-in was cancelled or turned down.": "Die Anmeldung wurde abgebrochen oder abgelehnt.",
  "The sign-in could not be verified. An administrator finds the cause in the audit log.":
    "Die Anmeldung ließ sich nicht prüfen. Die Administration findet die Ursache im Audit-Protokoll.",
  "The sign-in service cannot be reached. Try again later.":
    "Der Anmeldedienst ist nicht erreichbar. Versuchen Sie es später noch einmal.",
  "You may not sign in here. {0}": "Sie dürfen sich hier nicht anmelden. {0}",
  "The name {0} belongs to another account. Ask an administrator.":
    "Der Name {0} gehört zu einem anderen Konto. Wenden Sie sich an die Administration.",
  "That was another person's account. Use your own.": "Das war das Konto einer anderen Person. Nehmen Sie Ihr eigenes.",
  "The sign-in service did not ask who you are, so this confirms nothing.":
    "Der Anmeldedienst hat nicht gefragt, wer Sie sind. Deshalb ist nichts bestätigt.",
  Connect: "Verbinden",
  "Connect to {0}, so that your work arrives there in your name.":
    "Verbinden Sie sich mit {0}, damit Ihre Arbeit dort in Ihrem Namen ankommt.",
  "Disconnect from {0}": "Von {0} trennen",
  "Confirm with {0}": "Mit {0} bestätigen",
  "Choose a PIN": "PIN festlegen",
  "Some entries need proof that it is you. A PIN gives it with no network, on this device.":
    "Manche Einträge verlangen den Nachweis, dass Sie es sind. Mit einer PIN geht das auf diesem Gerät ohne Netz.",
  "New PIN": "Neue PIN",
  "Use at least {0} digits.": "Verwenden Sie mindestens {0} Ziffern.",
  "Not now": "Jetzt nicht",
  "PIN of {0}": "PIN von {0}",
  "This entry needs proof that it is you.": "Dieser Eintrag verlangt den Nachweis, dass Sie es sind.",
  "You have just confirmed that it is you.": "Sie haben soeben bestätigt, dass Sie es sind.",
  "The PIN is wrong.": "Die PIN ist falsch.",
  "The PIN was wrong too often, and no longer works.": "Die PIN war zu oft falsch und gilt nicht mehr.",
} as const;
