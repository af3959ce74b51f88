$schema: "https://json-schema.org/draft/2020-12/schema"
description: The studies of Northrop, Attalides and Jonathan (2017).
type: object
additionalProperties: false
required: [priors, strategies, waves]
properties:
  priors:
    type: object
    additionalProperties: false
    required: [runs, chunk_size, size, per_year, draws, shapes, rates, periods]
    properties:
      runs: &count {type: integer, minimum: 1}
      chunk_size: *count
      size: &size {type: integer, minimum: 100, maximum: 1000000}
      per_year: &per_year {type: number, minimum: 1}
      draws: &draws {type: integer, minimum: 100, maximum: 100000}
      shapes: {type: array, minItems: 2, maxItems: 2, uniqueItems: true, items: {type: number, minimum: -0.9, maximum: 2}}
      rates: {type: array, minItems: 2, maxItems: 2, uniqueItems: true, items: {type: number, minimum: 0.05, maximum: 0.95}}
      periods: &periods {type: array, minItems: 2, maxItems: 8, uniqueItems: true, items: {type: number, minimum: 100}}
  strategies:
    type: object
    additionalProperties: false
    required: [runs, chunk_size, size, per_year, draws, grid, laws, periods]
    properties:
      runs: *count
      chunk_size: *count
      size: *size
      per_year: *per_year
      draws: *draws
      grid: {type: string, pattern: '^[0-9.]+(\([0-9.]+\)[0-9.]+|(;[0-9.]+)+)$'}
      laws:
        type: object
        additionalProperties: false
        required: [exponential, normal, hybrid]
        properties:
          exponential: &pair {type: array, minItems: 2, maxItems: 2, uniqueItems: true, items: {type: number, minimum: 0, maximum: 99}}
          normal: *pair
          hybrid: *pair
      periods: *periods
  waves:
    type: object
    additionalProperties: false
    required: [draws]
    properties:
      north_sea: &path {type: [string, "null"], minLength: 1}
      gulf_of_mexico: *path
      url: {type: [string, "null"], pattern: "^https?://"}
      draws: *draws
