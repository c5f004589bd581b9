$schema: "https://json-schema.org/draft/2020-12/schema"
description: A study. config/README.md explains each key.
type: object
additionalProperties: false
properties:
  preset: { type: string }
  name:
    type: string
    pattern: "^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"
    description: a folder name of letters, digits, dots, dashes and underscores
  reuse: { enum: [none, archive] }
  report: { type: boolean }
  reading: { enum: [default, as-written, first-reading] }
  tables:
    type: array
    items: { type: integer, minimum: 1, maximum: 10 }
  figures:
    type: array
    items: { type: integer, minimum: 7, maximum: 11 }
  algorithms: { $ref: "#/$defs/names" }
  problems: { $ref: "#/$defs/names" }
  objectives: { $ref: "#/$defs/sizes" }
  dimensions: { $ref: "#/$defs/sizes" }
  rows: { $ref: "#/$defs/rows" }
  seeds:
    type: [integer, array]
    minimum: 1
    maximum: 10000
    minItems: 1
    maxItems: 10000
    items: { type: integer, minimum: 0 }
  first_seed: { type: integer, minimum: 0 }
  evaluations: { $ref: "#/$defs/by_objectives" }
  evaluations_per_variable: { $ref: "#/$defs/by_objectives" }
  population_size: { $ref: "#/$defs/by_objectives" }
  strict_budget: { type: boolean }
  indicators:
    type: array
    minItems: 1
    items: { $ref: "#/$defs/indicator" }
  alpha: { type: number }
  correction: { enum: [none, holm] }
  plots: { $ref: "#/$defs/plots" }
  plot_rows: { $ref: "#/$defs/rows" }
  sweep: { $ref: "#/$defs/sweep" }
  compare_with: { type: string }
  parameters:
    type: object
    additionalProperties: { type: object }
  custom_algorithms:
    type: object
    propertyNames: { $ref: "#/$defs/label" }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [source]
      properties:
        source: { type: string }
        parameters: { type: object }
  custom_problems:
    type: object
    propertyNames: { $ref: "#/$defs/label" }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [source]
      properties:
        source: { type: string }
  experiments:
    type: object
    propertyNames:
      type: string
      pattern: "^(?!(other|custom|plots)$)[A-Za-z0-9][A-Za-z0-9_-]*$"
      description: a name of letters, digits, dashes and underscores, except other, custom and plots
    additionalProperties:
      type: object
      additionalProperties: false
      required: [algorithms]
      dependentRequired: { tables: [subject] }
      properties:
        tables:
          type: object
          propertyNames: { $ref: "#/$defs/indicator" }
          additionalProperties:
            type: integer
            minimum: 1
            maximum: 10
            description: one of the paper's tables, 1 to 10. Leave out `tables` to get tables that are named after the experiment
        figure: { type: integer, minimum: 7, maximum: 11 }
        subject: { type: string }
        algorithms: { $ref: "#/$defs/names" }
        problems: { $ref: "#/$defs/names" }
        objectives: { $ref: "#/$defs/sizes" }
        dimensions: { $ref: "#/$defs/sizes" }
        rows: { $ref: "#/$defs/rows" }
        open: { type: boolean }
        sweep: { $ref: "#/$defs/sweep" }
        plots: { $ref: "#/$defs/plots" }
        plot_rows: { $ref: "#/$defs/rows" }
$defs:
  by_objectives:
    type: [integer, object]
    minimum: 1
    minProperties: 1
    propertyNames: { type: integer, minimum: 2, description: "a number of objectives, from 2 up" }
    additionalProperties: { type: integer, minimum: 1, description: an integer from 1 up }
    description: "an integer from 1 up, or one for each number of objectives, as in {2: 100, 3: 153}"
  plots:
    type: array
    items: { enum: [convergence, fronts, ranks] }
  sweep:
    type: object
    additionalProperties:
      type: object
      minProperties: 1
      additionalProperties:
        type: array
        minItems: 1
        items: { type: [number, string, boolean] }
        description: a list of values
  indicator: { enum: [igd, hv, igd_plus, seconds] }
  rows:
    type: array
    minItems: 1
    items:
      type: array
      prefixItems: [{ type: string }, { type: integer, minimum: 2 }, { type: integer, minimum: 1 }]
      minItems: 3
      maxItems: 3
      description: "[problem, objectives, dimension]"
  label:
    type: string
    pattern: "^[^\\x00-\\x20]([^\\x00-\\x1f]{0,78}[^\\x00-\\x20])?$"
    description: one line of at most 80 characters, with no space at either end
  names:
    type: array
    minItems: 1
    items: { type: string }
  sizes:
    type: array
    minItems: 1
    items: { type: integer, minimum: 2 }
