$schema: "https://json-schema.org/draft/2020-12/schema"
description: The studies of Northrop and Coleman (2014).
type: object
additionalProperties: false
required: [alpha, power, null_distribution, nidd]
properties:
  alpha: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  power:
    type: object
    additionalProperties: false
    required: [runs, chunk_size, laws, sizes, grids]
    properties:
      runs: &count {type: integer, minimum: 1}
      chunk_size: *count
      laws: {type: array, minItems: 1, uniqueItems: true, items: {enum: [exponential, normal, hybrid]}}
      sizes: &sizes {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 100, maximum: 1000000}}
      grids: &grids
        type: array
        minItems: 1
        maxItems: 4
        uniqueItems: true
        items: {type: string, pattern: '^[0-9.]+(\([0-9.]+\)[0-9.]+|(;[0-9.]+)+)$'}
  null_distribution:
    type: object
    additionalProperties: false
    required: [runs, chunk_size, sizes, grids, lowest]
    properties:
      runs: *count
      chunk_size: *count
      sizes: *sizes
      grids: *grids
      lowest: {type: array, minItems: 1, uniqueItems: true, items: {type: number, minimum: 0, maximum: 99}}
  nidd:
    type: object
    additionalProperties: false
    required: [lowest, highest, steps, simulations, compared]
    properties:
      lowest: &flow {type: number, minimum: 65, maximum: 150}
      highest: *flow
      steps: {type: array, minItems: 1, maxItems: 6, uniqueItems: true, items: {type: number, minimum: 0.5}}
      simulations: {type: integer, minimum: 1, maximum: 100000}
      compared: {type: array, minItems: 1, uniqueItems: true, items: *flow}
