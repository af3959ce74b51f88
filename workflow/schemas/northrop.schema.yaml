$schema: "https://json-schema.org/draft/2020-12/schema"
description: The studies of Northrop, Attalides and Jonathan (2017).
type: object
additionalProperties: false
required: [priors, strategies, waves]
properties:
  priors:
    description: Study 1, of the priors against the plug-in estimate.
    type: object
    additionalProperties: false
    required: [runs, chunk_size, size, per_year, draws, shapes, rates, periods]
    properties:
      runs: &count
        description: The number of replicates of each cell.
        type: integer
        minimum: 1
      chunk_size:
        description: The replicates in one job. It changes no value.
        <<: *count
      size: &size
        description: The size of a sample.
        type: integer
        minimum: 100
        maximum: 1000000
      per_year: &per_year
        description: The values in a year.
        type: number
        minimum: 1
      draws: &draws
        description: The draws from each posterior.
        type: integer
        minimum: 100
        maximum: 100000
      shapes:
        description: The true shapes of Figures 4 and 5.
        type: array
        minItems: 2
        maxItems: 2
        uniqueItems: true
        items: {type: number, minimum: -0.9, maximum: 2}
      rates:
        description: Their rates of excess.
        type: array
        minItems: 2
        maxItems: 2
        uniqueItems: true
        items: {type: number, minimum: 0.05, maximum: 0.95}
      periods: &periods
        description: The return periods, in years.
        type: array
        minItems: 2
        maxItems: 8
        uniqueItems: true
        items: {type: number, minimum: 100}
  strategies:
    description: Study 2, of fixed, best and averaged thresholds.
    type: object
    additionalProperties: false
    required: [runs, chunk_size, size, per_year, draws, grid, laws, periods]
    properties:
      runs:
        description: The number of replicates of each cell.
        <<: *count
      chunk_size:
        description: The replicates in one job. It changes no value.
        <<: *count
      size:
        description: The size of a sample.
        <<: *size
      per_year:
        description: The values in a year.
        <<: *per_year
      draws:
        description: The draws from each posterior.
        <<: *draws
      grid:
        description: The candidates.
        type: string
        pattern: '^[0-9.]+(\([0-9.]+\)[0-9.]+|(;[0-9.]+)+)$'
      laws:
        description: >-
          For each law, the threshold in percent that one who knew the law would take, and then another.
        type: object
        additionalProperties: false
        required: [exponential, normal, hybrid]
        properties:
          exponential: &pair {type: array, minItems: 2, maxItems: 2, uniqueItems: true, items: {type: number, minimum: 0, maximum: 99}}
          normal: *pair
          hybrid: *pair
      periods:
        description: The return periods, in years.
        <<: *periods
  waves:
    description: The wave heights.
    type: object
    additionalProperties: false
    required: [draws]
    properties:
      north_sea: &path
        description: The path of `ns.rda`, or of a table with one column of heights. Null downloads it.
        type: [string, "null"]
        minLength: 1
      gulf_of_mexico:
        description: The same for `gom.rda`.
        <<: *path
      url:
        description: The folder that they are downloaded from. Null forbids the download.
        type: [string, "null"]
        pattern: "^https?://"
      draws:
        description: The draws from each posterior.
        <<: *draws
