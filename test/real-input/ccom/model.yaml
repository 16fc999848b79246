classes:
  Entity:
    abstract: true
    properties:
      NAME: { type: string }
      KIND: { type: string }
  Segment: { extends: Entity }
  Maker: { extends: Entity }
  Product:
    extends: Entity
    properties:
      MAKER: { type: link, target: Maker }
  Asset:
    extends: Product
    properties:
      SERIAL: { type: string }
      PRODUCT: { type: link, target: Product }
