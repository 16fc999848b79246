# yaml-language-server: $schema=../schemas/mapping.json
# Hotspots that stand for a tag, or for one of its values.
class: Hotspot
key:
  DOCUMENT: { class: Document, key: { NAME: Document } }
  NAME: Name
properties:
  KIND: Kind
  SHAPE: Shape
  PROPERTY: Property
  LAYER: Layer
  # In percent of the page, from its top left corner.
  LEFT: Left
  TOP: Top
  WIDTH: Width
  HEIGHT: Height
references:
  TARGET: { class: Node, key: { CODE: Tag } }
