# yaml-language-server: $schema=../schemas/mapping.json
# Hotspots that lead to a document, or stand for a value of the form that they are on.
class: Hotspot
key:
  DOCUMENT: { class: Document, key: { NAME: Document } }
  NAME: Name
properties:
  KIND: Kind
  PROPERTY: Property
  TARGET_PAGE: Target page
  # In percent of the page, from its top left corner.
  LEFT: Left
  TOP: Top
  WIDTH: Width
  HEIGHT: Height
references:
  TARGET: { class: Document, key: { NAME: Target } }
