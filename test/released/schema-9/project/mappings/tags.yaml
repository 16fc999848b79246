class: Tag
subclass: { column: Class }
key: { CODE: Tag }
properties: { NAME: Name, NAME_DE: German, INSTALLED: Installed, PLACE: Place }
references:
  PARENT: { class: Tag, key: { CODE: Parent } }
