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
  replicates:
    description: The samples of each first law at each size.
    $ref: "#/$defs/count"
  targets:
    description: The quantiles that are scored, by their probability of being exceeded.
    type: array
    minItems: 1
    uniqueItems: true
    items: { type: string, pattern: "^1/([1-9][0-9]*)?n$" }
  designs:
    description: The sample sizes, each with its grids.
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      required: [n, grids]
      properties:
        n:
          description: The size.
          $ref: "#/$defs/size"
        grids:
          description: The first is the size's standard grid.
          $ref: "#/$defs/grids"
        algorithm_2:
          description: How many samples of every law get the default interval of `tailcut levels`.
          type: integer
          minimum: 0
  distributions:
    description: The laws and records to sample from. A scenario of your own can be listed too.
    $ref: "#/$defs/names"
  further:
    description: The laws that get fewer methods and replicates, as all records do.
    type: object
    additionalProperties: false
    required: [distributions, methods, replicates]
    properties:
      distributions:
        description: Their names.
        $ref: "#/$defs/names"
      methods:
        description: The methods that run on them, besides any plug-in.
        $ref: "#/$defs/names"
      replicates:
        description: The samples of each at each size.
        $ref: "#/$defs/count"
  records:
    description: More real records to sample from, by name. Each is a path, or a mapping.
    type: [object, "null"]
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: [string, object, "null"]
      additionalProperties: false
      required: [file]
      properties:
        file:
          description: Any file that tailcut reads.
          type: string
        column:
          description: Its column.
          type: [string, integer]
  methods:
    description: >-
      The selectors, estimators and variants to run. `quantile_90` always runs, since it stands in where a
      method fails.
    $ref: "#/$defs/names"
  variants:
    description: Selectors with other options, by name.
    type: [object, "null"]
    propertyNames: { $ref: "#/$defs/name", not: { enum: [quantile_90, averaged] } }
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      required: [selector]
      properties:
        selector:
          description: The library's selector.
          type: string
        options:
          description: Its options.
          type: object
  plugins:
    description: Your own Python files. Each is a path, or a mapping.
    type: object
    additionalProperties: false
    required: [selectors, distributions]
    properties:
      selectors: &methods
        description: Files that define `select`, by name.
        type: [object, "null"]
        propertyNames: { $ref: "#/$defs/name" }
        additionalProperties:
          type: [string, object, "null"]
          additionalProperties: false
          required: [file]
          properties:
            file:
              description: The path.
              type: string
            options:
              description: Keywords for the function.
              type: object
      estimators:
        description: Files that define `estimate`, by name.
        <<: *methods
      distributions:
        description: Files that define `sample` and `upper_quantile`, by name.
        type: [object, "null"]
        propertyNames: { $ref: "#/$defs/name" }
        additionalProperties:
          type: [string, object, "null"]
          additionalProperties: false
          required: [file]
          properties:
            file:
              description: The path.
              type: string
  chunk_sizes:
    description: The replicates in one job, by method. They change no value.
    $ref: "#/$defs/chunk_sizes"
  intervals:
    description: The closer study of the selectors' intervals, on a few laws.
    type: object
    additionalProperties: false
    required:
      [replicates, n, grid, distributions, methods, other_grids, confidence, n_resamples, n_simulations, chunk_sizes]
    properties:
      replicates:
        description: The samples of each law.
        $ref: "#/$defs/count"
      n:
        description: Their size.
        $ref: "#/$defs/size"
      grid:
        description: The candidates.
        type: string
      distributions:
        description: The laws.
        $ref: "#/$defs/names"
      methods:
        description: The methods.
        $ref: "#/$defs/names"
      other_grids:
        description: For each further grid, the methods that run on it too.
        type: [object, "null"]
        additionalProperties: { type: [array, "null"], uniqueItems: true, items: { $ref: "#/$defs/name" } }
      confidence:
        description: The confidence level of every interval on the bench, in percent.
        type: number
        minimum: 1
        exclusiveMaximum: 100
      n_resamples:
        description: Algorithm 2's resamples of the data.
        type: integer
        minimum: 1
        maximum: 10000
      n_simulations:
        description: The samples drawn from each fit.
        type: integer
        minimum: 1
        maximum: 1000
      chunk_sizes:
        description: The replicates in one job, by method.
        $ref: "#/$defs/chunk_sizes"
  applications:
    description: Each method's 100-year level on whole real series.
    type: object
    additionalProperties: false
    required: [series, grids]
    properties:
      series:
        description: The series.
        type: array
        uniqueItems: true
        items: { enum: [nidd, rain, danish] }
      grids:
        description: The candidates.
        $ref: "#/$defs/grids"
