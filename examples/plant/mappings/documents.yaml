# yaml-language-server: $schema=../schemas/mapping.json
class: Document
subclass: { column: Class }
key:
  OWNER: { class: Node, key: { CODE: Tag } }
  NAME: Name
# A file's cell is its path, from the folder of the table.
properties: { FILE: File }
