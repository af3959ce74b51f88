$schema: "https://json-schema.org/draft/2020-12/schema"
description: The study of Minkah and de Wet.
type: object
additionalProperties: false
required: [runs, chunk_size, laws, sizes, percents, points, burr_lambda, curves, applications]
properties:
  runs:
    description: The number of replicates of each cell.
    type: integer
    minimum: 1
  chunk_size:
    description: The replicates in one job. It changes no value.
    type: integer
    minimum: 1
  laws:
    description: The laws of the response.
    type: array
    minItems: 1
    uniqueItems: true
    items: {enum: [pareto, burr, frechet]}
  sizes:
    description: The sample sizes.
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: integer, minimum: 200, maximum: 1000000}
  percents:
    description: The numbers of excesses, in percent of the size.
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: number, minimum: 1, maximum: 97}
  points:
    description: The covariate's values at which the tail index is estimated.
    type: array
    minItems: 3
    uniqueItems: true
    items: {type: number, minimum: 0, maximum: 1}
  burr_lambda:
    description: The Burr's survival function is (1 + y^tau)^-lambda.
    type: number
    minimum: 0.1
    maximum: 100
  curves:
    description: >-
      Forms of the quantile and expectile curves, by name. Each runs under three models for the scale.
    type: object
    minProperties: 1
    propertyNames: {pattern: "^(?!none$|null$|nan$)[a-z][a-z0-9_]*$"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [degree, log_response]
      properties:
        degree:
          description: The polynomial's degree.
          type: integer
          minimum: 1
          maximum: 5
        log_response:
          description: Whether it is fitted to log y.
          type: boolean
  applications:
    description: The real data.
    type: object
    additionalProperties: false
    required: [percent, points]
    properties:
      percent:
        description: The excesses of Figures 1 and 5, in percent.
        type: number
        minimum: 5
        maximum: 95
      points:
        description: Figure 6's points, on the covariate's range scaled from 0 to 1.
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, minimum: 0, maximum: 1}
