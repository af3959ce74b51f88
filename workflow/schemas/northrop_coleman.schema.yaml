$schema: "https://json-schema.org/draft/2020-12/schema"
description: The studies of Northrop and Coleman (2014).
type: object
additionalProperties: false
required: [alpha, power, null_distribution, nidd]
properties:
  alpha:
    description: The size of each test.
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
  power:
    description: The study of power, Figure 2.
    type: object
    additionalProperties: false
    required: [runs, chunk_size, laws, sizes, grids]
    properties:
      runs: &count
        description: The number of replicates of each cell.
        type: integer
        minimum: 1
      chunk_size:
        description: The replicates in one job. It changes no value.
        <<: *count
      laws:
        description: The laws.
        type: array
        minItems: 1
        uniqueItems: true
        items: {enum: [exponential, normal, hybrid]}
      sizes: &sizes
        description: The sample sizes.
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: integer, minimum: 100, maximum: 1000000}
      grids: &grids
        description: The candidates. The left panel shows the first grid.
        type: array
        minItems: 1
        maxItems: 4
        uniqueItems: true
        items: {type: string, pattern: '^[0-9.]+(\([0-9.]+\)[0-9.]+|(;[0-9.]+)+)$'}
  null_distribution:
    description: The study of the statistics where the shape is constant, Figure 3.
    type: object
    additionalProperties: false
    required: [runs, chunk_size, sizes, grids, lowest]
    properties:
      runs:
        description: The number of replicates of each cell.
        <<: *count
      chunk_size:
        description: The replicates in one job. It changes no value.
        <<: *count
      sizes:
        description: The sample sizes.
        <<: *sizes
      grids:
        description: The candidates.
        <<: *grids
      lowest:
        description: The thresholds that are tested, in percent.
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, minimum: 0, maximum: 99}
  nidd:
    description: The tests on the River Nidd, with thresholds in cubic metres a second.
    type: object
    additionalProperties: false
    required: [lowest, highest, steps, simulations, compared]
    properties:
      lowest: &flow
        description: The first threshold.
        type: number
        minimum: 65
        maximum: 150
      highest:
        description: The last.
        <<: *flow
      steps:
        description: The steps between them. The first gives the main grid.
        type: array
        minItems: 1
        maxItems: 6
        uniqueItems: true
        items: {type: number, minimum: 0.5}
      simulations:
        description: The samples behind each simulated p-value.
        type: integer
        minimum: 1
        maximum: 100000
      compared:
        description: The thresholds whose fits are compared.
        type: array
        minItems: 1
        uniqueItems: true
        items: *flow
