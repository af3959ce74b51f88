$schema: "https://json-schema.org/draft/2020-12/schema"
description: The study of trends and of pooled stations.
type: object
additionalProperties: false
required: [trends, warnings, regions, chunk_size]
properties:
  trends:
    description: The replicates of each cell of the table of trends.
    type: integer
    minimum: 1
  warnings:
    description: The same for the warning of a trend.
    type: integer
    minimum: 1
  regions:
    description: The same for pooled stations.
    type: integer
    minimum: 1
  chunk_size:
    description: The replicates in one job. It changes no value.
    type: integer
    minimum: 1
