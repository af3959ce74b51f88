$schema: "https://json-schema.org/draft/2020-12/schema"
description: The study of Minkah and de Wet.
type: object
additionalProperties: false
required: [runs, chunk_size, laws, sizes, percents, points, burr_lambda, curves, applications]
properties:
  runs: {type: integer, minimum: 1}
  chunk_size: {type: integer, minimum: 1}
  laws: {type: array, minItems: 1, uniqueItems: true, items: {enum: [pareto, burr, frechet]}}
  sizes: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 200, maximum: 1000000}}
  percents: {type: array, minItems: 1, uniqueItems: true, items: {type: number, minimum: 1, maximum: 97}}
  points: {type: array, minItems: 3, uniqueItems: true, items: {type: number, minimum: 0, maximum: 1}}
  burr_lambda: {type: number, minimum: 0.1, maximum: 100}
  curves:
    type: object
    minProperties: 1
    propertyNames: {pattern: "^(?!none$|null$|nan$)[a-z][a-z0-9_]*$"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [degree, log_response]
      properties:
        degree: {type: integer, minimum: 1, maximum: 5}
        log_response: {type: boolean}
  applications:
    type: object
    additionalProperties: false
    required: [percent, points]
    properties:
      percent: {type: number, minimum: 5, maximum: 95}
      points: {type: array, minItems: 1, uniqueItems: true, items: {type: number, minimum: 0, maximum: 1}}
