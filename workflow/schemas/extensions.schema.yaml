$schema: "https://json-schema.org/draft/2020-12/schema"
description: The study of trends and of pooled stations.
type: object
additionalProperties: false
required: [trends, warnings, regions, chunk_size]
properties:
  trends: {type: integer, minimum: 1}
  warnings: {type: integer, minimum: 1}
  regions: {type: integer, minimum: 1}
  chunk_size: {type: integer, minimum: 1}
