$schema: "https://json-schema.org/draft/2020-12/schema"
description: The study of the top-k rule.
type: object
additionalProperties: false
required: [runs, chunk_size, sizes, n_permutations, alpha]
properties:
  runs: {type: integer, minimum: 1}
  chunk_size: {type: integer, minimum: 1}
  sizes: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 50, maximum: 1000000}}
  n_permutations: {type: integer, minimum: 20, maximum: 100000}
  alpha: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
