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
  replicates:
    description: >-
      The replicates of each cell of the main paper. A number under 500 also caps the size of every other
      study.
    type: integer
    minimum: 1
    maximum: 1000000
  interval_replicates:
    description: Fewer replicates for the intervals alone. Null means all of them.
    type: [integer, "null"]
    minimum: 1
  stream:
    description: >-
      The random numbers. `r` gives R's streams, which with seed 0 are the paper's, and `fresh` gives NumPy's.
    enum: [r, fresh]
  seed:
    description: The seed of every study.
    type: integer
    minimum: 0
  as_published:
    description: >-
      Whether to keep the quirks of the paper's code, unless a method or an algorithm says otherwise.
    type: boolean
  chunk_size:
    description: The replicates in one job. It changes no value.
    $ref: "#/$defs/count"
  interval_chunk_size:
    description: The replicates of Algorithm 2 in one job. It changes no value.
    $ref: "#/$defs/count"
  targets:
    description: The quantiles whose errors are measured, by their probability of being exceeded.
    $ref: "#/$defs/targets"
  interval_targets:
    description: The quantiles that get intervals.
    $ref: "#/$defs/targets"
  confidences:
    description: The confidence levels, in percent.
    $ref: "#/$defs/list"
    items: { type: number, minimum: 1, exclusiveMaximum: 100 }
  methods:
    description: >-
      Variants of the selectors, by name. A selector needs no entry to run at its defaults under its own name.
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        selector: &selector
          description: The library's selector. By default, the one with the entry's name.
          type: string
        options: &options
          description: The selector's options.
          type: object
        as_published: &as_published
          description: Overrides the top-level key for this method.
          type: boolean
        after: &after
          description: Draw from where this other method left the replicate's stream.
          type: [string, "null"]
        serial_seed: &serial_seed
          description: Draw all the samples and resamples from one stream with this seed.
          type: [integer, "null"]
          minimum: 0
        exceptions:
          description: For a scenario's name, any of the keys above that differ there.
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
    description: >-
      The kinds of interval, by name. In the results, `alg2` is Algorithm 2 with EQD, and `alg2_varty` the
      same with `varty`.
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [uncertainty]
      properties:
        uncertainty:
          description: Algorithm 1, 1b or 2.
          enum: [parameter, rate, threshold]
        n_resamples:
          description: The resamples of the data, for Algorithm 2.
          type: integer
          minimum: 2
          maximum: 100000
        n_simulations:
          description: The samples drawn from each fit.
          type: integer
          minimum: 2
          maximum: 100000
        as_published:
          description: Overrides the top-level key for this algorithm.
          type: boolean
  scenarios:
    description: >-
      Scenarios of your own, by name, for a batch or the bench. The paper's are `case0` to `case8`,
      `gaussian`, `gaussian_large` and `nidd`.
    type: [object, "null"]
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      properties:
        law:
          description: Any continuous law of `scipy.stats`.
          type: string
        parameters:
          description: The law's parameters, by their names in SciPy.
          type: object
          additionalProperties: { type: number }
        file:
          description: A plug-in's file, in place of `law`.
          type: string
        n:
          description: The size of a sample. The bench uses its own sizes.
          type: integer
          minimum: 12
          maximum: 1000000
  reruns:
    description: The target `reruns`, which repeats the run on other streams for the cells in doubt.
    type: object
    additionalProperties: false
    required: [runs, seed, chunk_size]
    properties:
      runs:
        description: How many whole runs to make.
        $ref: "#/$defs/count"
      seed:
        description: The seed of their streams.
        type: integer
        minimum: 0
      chunk_size:
        description: The replicates in one job. It changes no value.
        $ref: "#/$defs/count"
  selections:
    description: >-
      Batches, by name. A batch runs each of its methods on each of its scenarios and grids. A combination
      belongs to the first batch that names it, and yours come before the paper's. Null drops a batch.
    type: [object, "null"]
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      required: [scenarios, methods]
      properties:
        scenarios:
          description: The scenarios' names.
          $ref: "#/$defs/names"
        grids:
          description: >-
            The candidate thresholds, such as `0(5)95` or `0;10;40;70`. With `above mode` after a grid, a
            method sees only the values above the true mode. The default is `0(5)95` for the Cases, `50(5)95`
            for the smaller Gaussian and for your own scenarios, `50(0.5)95` for the larger Gaussian, and
            `0(1)93` for the Nidd.
          $ref: "#/$defs/grids"
        methods:
          description: Selectors, or entries of `methods`.
          $ref: "#/$defs/names"
        chunk_size:
          description: The replicates in one job. It changes no value.
          $ref: "#/$defs/count"
  intervals:
    description: Batches of intervals, by name. Null drops one.
    type: [object, "null"]
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      required: [scenarios, algorithms]
      properties:
        scenarios:
          description: The scenarios' names.
          $ref: "#/$defs/names"
        grids:
          description: As for `selections`.
          $ref: "#/$defs/grids"
        methods:
          description: The methods that choose the threshold.
          $ref: "#/$defs/names"
        algorithms:
          description: Entries of `algorithms`.
          $ref: "#/$defs/names"
$defs:
  count: { type: integer, minimum: 1 }
  list: { type: array, minItems: 1, uniqueItems: true }
  name: { type: string, pattern: "^[A-Za-z][A-Za-z0-9_.]*$" }
  names: { $ref: "#/$defs/list", items: { type: string } }
  grids: { $ref: "#/$defs/list", items: { type: [string, number] } }
  targets: { $ref: "#/$defs/list", items: { type: string, pattern: "^1/([1-9][0-9]*)?n$" } }
