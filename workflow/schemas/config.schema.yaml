$schema: https://json-schema.org/draft/2020-12/schema
description: The main study. The key of each other study has a schema of its own, in this folder.
type: object
additionalProperties: false
required:
  - replicates
  - interval_replicates
  - stream
  - seed
  - as_published
  - chunk_size
  - interval_chunk_size
  - targets
  - interval_targets
  - confidences
  - methods
  - algorithms
  - selections
  - intervals
  - scenarios
  - reruns
properties:
  replicates: { type: integer, minimum: 1, maximum: 1000000 }
  interval_replicates: { type: [integer, "null"], minimum: 1 }
  stream: { enum: [r, fresh] }
  seed: { type: integer, minimum: 0 }
  as_published: { type: boolean }
  chunk_size: { $ref: "#/$defs/count" }
  interval_chunk_size: { $ref: "#/$defs/count" }
  targets: { $ref: "#/$defs/targets" }
  interval_targets: { $ref: "#/$defs/targets" }
  confidences:
    $ref: "#/$defs/list"
    items: { type: number, minimum: 1, exclusiveMaximum: 100 }
  methods:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        selector: &selector { type: string }
        options: &options { type: object }
        as_published: &as_published { type: boolean }
        after: &after { type: [string, "null"] }
        serial_seed: &serial_seed { type: [integer, "null"], minimum: 0 }
        exceptions:
          type: object
          additionalProperties:
            type: object
            additionalProperties: false
            properties:
              selector: *selector
              options: *options
              as_published: *as_published
              after: *after
              serial_seed: *serial_seed
  algorithms:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [uncertainty]
      properties:
        uncertainty: { enum: [parameter, rate, threshold] }
        n_resamples: { type: integer, minimum: 2, maximum: 100000 }
        n_simulations: { type: integer, minimum: 2, maximum: 100000 }
        as_published: { type: boolean }
  scenarios:
    type: [object, "null"]
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      properties:
        law: { type: string }
        parameters: { type: object, additionalProperties: { type: number } }
        file: { type: string }
        n: { type: integer, minimum: 12, maximum: 1000000 }
  reruns:
    type: object
    additionalProperties: false
    required: [runs, seed, chunk_size]
    properties:
      runs: { $ref: "#/$defs/count" }
      seed: { type: integer, minimum: 0 }
      chunk_size: { $ref: "#/$defs/count" }
  selections:
    type: [object, "null"]
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      required: [scenarios, methods]
      properties:
        scenarios: { $ref: "#/$defs/names" }
        grids: { $ref: "#/$defs/grids" }
        methods: { $ref: "#/$defs/names" }
        chunk_size: { $ref: "#/$defs/count" }
  intervals:
    type: [object, "null"]
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      required: [scenarios, algorithms]
      properties:
        scenarios: { $ref: "#/$defs/names" }
        grids: { $ref: "#/$defs/grids" }
        methods: { $ref: "#/$defs/names" }
        algorithms: { $ref: "#/$defs/names" }
$defs:
  count: { type: integer, minimum: 1 }
  list: { type: array, minItems: 1, uniqueItems: true }
  name: { type: string, pattern: "^[A-Za-z][A-Za-z0-9_.]*$" }
  names: { $ref: "#/$defs/list", items: { type: string } }
  grids: { $ref: "#/$defs/list", items: { type: [string, number] } }
  targets: { $ref: "#/$defs/list", items: { type: string, pattern: "^1/([1-9][0-9]*)?n$" } }
