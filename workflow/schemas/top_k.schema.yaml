$schema: "https://json-schema.org/draft/2020-12/schema"
description: The study of the top-k rule.
type: object
additionalProperties: false
required: [runs, chunk_size, sizes, n_permutations, alpha]
properties:
  runs:
    description: The number of replicates of each cell.
    type: integer
    minimum: 1
  chunk_size:
    description: The replicates in one job. It changes no value.
    type: integer
    minimum: 1
  sizes:
    description: The sample sizes. The figures show the first sample of the first size.
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: integer, minimum: 50, maximum: 1000000}
  n_permutations:
    description: The permutations in each test of a change.
    type: integer
    minimum: 20
    maximum: 100000
  alpha:
    description: The level of those tests.
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
