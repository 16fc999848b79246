/** The problems that a technician may meet, in German. The English numbers its placeholders from left to right. */
export const GERMAN_PROBLEMS = {
  "The range ends before it starts.": "Der Bereich endet vor seinem Anfang.",
  "{0} cannot be changed as things stand.": "{0} lässt sich so nicht ändern.",
  "{0} must meet this condition: {1}": "{0} muss diese Bedingung erfüllen: {1}",
  "{0} has a condition that failed. {1}": "{0} hat eine fehlerhafte Bedingung. {1}",
  "{0} does not offer that choice here.": "{0} bietet diese Auswahl hier nicht an.",
  "This branch is too large to copy at once. Copy its parts.":
    "Dieser Zweig ist zu groß für eine Kopie. Kopieren Sie seine Teile.",
  "The copy has been worked on since, so the paste cannot be undone.":
    "An der Kopie wurde schon gearbeitet. Das Einfügen lässt sich nicht mehr rückgängig machen.",
  "The copy has values that you may not enter, and that its original never had.":
    "Die Kopie enthält Werte, die Sie nicht eingeben dürfen und die das Original nie hatte.",
  "The database's disk is full. Try again once there is room.":
    "Der Speicher der Datenbank ist voll. Versuchen Sie es erneut, sobald wieder Platz ist.",
  "The database's disk is full or faulty ({0}).": "Der Speicher der Datenbank ist voll oder defekt ({0}).",
  "You may not make templates.": "Sie dürfen keine Vorlagen anlegen.",
  "This is a template. Work on a copy of it.": "Das ist eine Vorlage. Arbeiten Sie an einer Kopie.",
  "A switch has led the work past this task.": "Eine Verzweigung hat diese Aufgabe übersprungen.",
  "Download this branch before you copy it.": "Laden Sie diesen Zweig herunter, bevor Sie ihn kopieren.",
  "a whole number": "eine ganze Zahl",
  "a number": "eine Zahl",
  "a latitude and a longitude, as 48.2082,16.3738": "Breite und Länge wie 48.2082,16.3738",
  "{0} must be {1}, not {2}.": "{0} muss {1} sein, nicht {2}.",
  "{0} must be at least {1}, not {2}.": "{0} muss mindestens {1} sein, nicht {2}.",
  "{0} must be at most {1}, not {2}.": "{0} darf höchstens {1} sein, nicht {2}.",
  "{0} has {1} characters; {2} fit.": "{0} hat {1} Zeichen; {2} passen hinein.",
  "{0} has {1} characters, and needs {2}.": "{0} hat {1} Zeichen und braucht {2}.",
  "{0} is not in the pick list of {1}. {2}": "{0} steht nicht in der Auswahlliste von {1}.",
  "{0} is not well-formed XML: {1}": "{0} ist kein wohlgeformtes XML: {1}",
  "{0} is required.": "{0} muss ausgefüllt sein.",
  "{0} is read-only.": "{0} ist schreibgeschützt.",
  "{0} points to {1}, which does not exist.": "{0} verweist auf {1}, das es nicht gibt.",
  "{0} cannot point there: the object would stand under itself.":
    "{0} kann nicht dorthin verweisen: Das Objekt stünde unter sich selbst.",
  '"{0}" is not a number. Write it like {1}.': "„{0}“ ist keine Zahl. Schreiben Sie sie wie {1}.",
  '"{0}" can be read in two ways. Write {1} or {2}.': "„{0}“ ist zweideutig. Schreiben Sie {1} oder {2}.",
  "There is no object {0}. It may have been deleted, or be no longer yours to see.":
    "Das Objekt {0} gibt es nicht. Es wurde vielleicht gelöscht oder ist für Sie nicht mehr sichtbar.",
  "You may only read this.": "Sie dürfen dies nur lesen.",
  "You may not change {0}.": "Sie dürfen {0} nicht ändern.",
  "You may not change traits here.": "Sie dürfen hier keine Merkmale ändern.",
  "You may not create objects of the class {0}.": "Sie dürfen keine Objekte der Klasse {0} anlegen.",
  "You may not create this object with these values.": "Sie dürfen dieses Objekt mit diesen Werten nicht anlegen.",
  "You may not delete objects of the class {0}.": "Sie dürfen keine Objekte der Klasse {0} löschen.",
  "File {0}: {1}": "Datei {0}: {1}",
  "It has parts that you may not delete.": "Es hat Teile, die Sie nicht löschen dürfen.",
  'There is no live source "{0}".': "Die Live-Quelle „{0}“ ist nicht eingerichtet.",
  "You cannot report faults here.": "Sie können hier keine Störungen melden.",
  "The class {0} cannot stand under {1}.": "Die Klasse {0} darf nicht unter {1} stehen.",
  "It cannot be deleted while an object of the class {0} links to it.":
    "Es kann nicht gelöscht werden, solange ein Objekt der Klasse {0} darauf verweist.",
  "Someone else has changed it since. Look at it, and delete it again.":
    "Jemand hat es inzwischen geändert. Sehen Sie es an und löschen Sie es erneut.",
  "{0} has confirmed this work, which locks it.": "{0} hat diese Arbeit abgenommen. Sie ist deshalb gesperrt.",
  "{0} has checked this out.": "{0} hat dies ausgecheckt.",
  "Check this out to change it.": "Checken Sie dies aus, um es zu ändern.",
  "This cannot be checked out at present.": "Dies kann zurzeit nicht ausgecheckt werden.",
  "Finish step {0} first.": "Erledigen Sie zuerst Schritt {0}.",
  "Confirming needs every task done.": "Für die Abnahme müssen alle Aufgaben erledigt sein.",
  "Confirm the packages inside this one first.": "Nehmen Sie zuerst die enthaltenen Pakete ab.",
  "It had reached the server before it was reverted, and stands. Correct it by hand.":
    "Die Änderung war schon vor dem Zurücknehmen auf dem Server und gilt. Korrigieren Sie sie von Hand.",
  "A new model is waiting. Send or revert your changes first.":
    "Ein neues Modell wartet. Senden Sie zuerst Ihre Änderungen oder nehmen Sie sie zurück.",
  "A device keeps up to {0} branches. Drop one, or choose one higher up.":
    "Ein Gerät hält bis zu {0} Zweige. Entfernen Sie einen oder wählen Sie einen höheren.",
  "The model has changed for {0}: {1}": "Das Modell hat sich für {0} geändert: {1}",
  "The file is larger than {0} MB.": "Die Datei ist größer als {0} MB.",
  "The file has not arrived from the device that took it.":
    "Die Datei ist vom aufnehmenden Gerät noch nicht angekommen.",
  "The file arrived damaged. Try again.": "Die Datei kam beschädigt an. Versuchen Sie es erneut.",
  "The source {0} does not answer.": "Die Quelle {0} antwortet nicht.",
  "The server at {0} cannot be reached.": "Der Server unter {0} ist nicht erreichbar.",
  "The server answered with status {0}.": "Der Server antwortete mit Status {0}.",
  "The name or the password is wrong.": "Name oder Passwort ist falsch.",
  "Too many wrong passwords. Try again in {0} min.":
    "Zu viele falsche Passwörter. Versuchen Sie es in {0} Min. erneut.",
  "Too many requests. Try again in {0} s.": "Zu viele Anfragen. Versuchen Sie es in {0} s erneut.",
  "You may upload {0} MB a day. The file waits until there is room.":
    "Sie dürfen {0} MB am Tag hochladen. Die Datei wartet, bis wieder Platz ist.",
  "The server is busy. Try again shortly.": "Der Server ist ausgelastet. Versuchen Sie es gleich noch einmal.",
  "This account is revoked. Ask an administrator.": "Dieses Konto ist gesperrt. Wenden Sie sich an die Administration.",
  "This device is revoked. Unsent work stays on it, and is sent once an administrator allows the device {0} again.":
    "Dieses Gerät ist gesperrt. Nicht gesendete Arbeit bleibt erhalten und wird gesendet, sobald die Administration das Gerät {0} wieder zulässt.",
  "Sign in, or send an API token.": "Melden Sie sich an.",
  "This device's storage is full. Free some space. Earlier entries are safe.":
    "Der Speicher dieses Geräts ist voll. Schaffen Sie Platz. Frühere Eingaben sind sicher.",
  "The device could not save ({0}). Earlier entries are safe.":
    "Das Gerät konnte nicht speichern ({0}). Frühere Eingaben sind sicher.",
  '{0} is in no group that the model gives the plant to. An administrator can name one of their groups under "contexts" in the model.':
    "{0} ist in keiner Gruppe, die diese Anlage erhält. Die Administration kann eine Gruppe im Modell unter „contexts“ eintragen.",
} as const;
