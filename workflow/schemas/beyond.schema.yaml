$schema: "https://json-schema.org/draft/2020-12/schema"
description: The bench.
type: object
additionalProperties: false
required:
  [replicates, targets, designs, distributions, methods, variants, plugins, chunk_sizes, intervals, applications]
$defs:
  count: { type: integer, minimum: 1 }
  size: { type: integer, minimum: 50, maximum: 1000000 }
  name: { type: string, pattern: "^(?!default$)[A-Za-z][A-Za-z0-9_]*$" }
  names: { type: array, uniqueItems: true, items: { $ref: "#/$defs/name" } }
  grids: { type: array, minItems: 1, uniqueItems: true, items: { type: string } }
  chunk_sizes: { type: object, required: [default], additionalProperties: { $ref: "#/$defs/count" } }
properties:
  replicates: { $ref: "#/$defs/count" }
  targets: { type: array, minItems: 1, uniqueItems: true, items: { type: string, pattern: "^1/([1-9][0-9]*)?n$" } }
  designs:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      required: [n, grids]
      properties:
        n: { $ref: "#/$defs/size" }
        grids: { $ref: "#/$defs/grids" }
        algorithm_2: { type: integer, minimum: 0 }
  distributions: { $ref: "#/$defs/names" }
  further:
    type: object
    additionalProperties: false
    required: [distributions, methods, replicates]
    properties:
      distributions: { $ref: "#/$defs/names" }
      methods: { $ref: "#/$defs/names" }
      replicates: { $ref: "#/$defs/count" }
  records:
    type: [object, "null"]
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: [string, object, "null"]
      additionalProperties: false
      required: [file]
      properties:
        file: { type: string }
        column: { type: [string, integer] }
  methods: { $ref: "#/$defs/names" }
  variants:
    type: [object, "null"]
    propertyNames: { $ref: "#/$defs/name", not: { enum: [quantile_90, averaged] } }
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      required: [selector]
      properties:
        selector: { type: string }
        options: { type: object }
  plugins:
    type: object
    additionalProperties: false
    required: [selectors, distributions]
    properties:
      selectors: &methods
        type: [object, "null"]
        propertyNames: { $ref: "#/$defs/name" }
        additionalProperties:
          type: [string, object, "null"]
          additionalProperties: false
          required: [file]
          properties:
            file: { type: string }
            options: { type: object }
      estimators: *methods
      distributions:
        type: [object, "null"]
        propertyNames: { $ref: "#/$defs/name" }
        additionalProperties:
          type: [string, object, "null"]
          additionalProperties: false
          required: [file]
          properties:
            file: { type: string }
  chunk_sizes: { $ref: "#/$defs/chunk_sizes" }
  intervals:
    type: object
    additionalProperties: false
    required:
      [replicates, n, grid, distributions, methods, other_grids, confidence, n_resamples, n_simulations, chunk_sizes]
    properties:
      replicates: { $ref: "#/$defs/count" }
      n: { $ref: "#/$defs/size" }
      grid: { type: string }
      distributions: { $ref: "#/$defs/names" }
      methods: { $ref: "#/$defs/names" }
      other_grids:
        type: [object, "null"]
        additionalProperties: { type: [array, "null"], uniqueItems: true, items: { $ref: "#/$defs/name" } }
      confidence: { type: number, minimum: 1, exclusiveMaximum: 100 }
      n_resamples: { type: integer, minimum: 1, maximum: 10000 }
      n_simulations: { type: integer, minimum: 1, maximum: 1000 }
      chunk_sizes: { $ref: "#/$defs/chunk_sizes" }
  applications:
    type: object
    additionalProperties: false
    required: [series, grids]
    properties:
      series: { type: array, uniqueItems: true, items: { enum: [nidd, rain, danish] } }
      grids: { $ref: "#/$defs/grids" }
