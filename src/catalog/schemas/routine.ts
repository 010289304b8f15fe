import { Type, type TArray, type TSchema } from '@sinclair/typebox'
import { limits } from '../../schedules/limits.js'
import { LocationName } from './arguments.js'
import { CommandFields } from './command.js'

const text = (description: string): ReturnType<typeof Type.String> => Type.String({ description })

/** `control_home` describes these fields already, and each word of a listing costs tokens in every conversation. */
function withoutDescriptions<Fields extends Record<string, TSchema>>(fields: Fields): Fields {
  const bare = Object.entries(fields).map(([name, { description, ...schema }]) => [name, schema])
  return Object.fromEntries(bare) as Fields
}

const { location, ...stepFields } = CommandFields

const Step = Type.Partial(
  Type.Object({
    ...withoutDescriptions(stepFields),
    duration: Type.String(),
    scene: Type.String(),
    notify: text("A message for the user's phone. With devices, it adds their state"),
    at: text('+10m from the start, or a clock time. Default: at the start'),
    transition: text('Fade brightness or kelvin over 20m. Brightness 0 ends off'),
  }),
)

const Condition = Type.Object({ device: Type.String(), state: Type.String(), for: Type.Optional(Type.String()) })

const conditions = (description: string): TArray<typeof Condition> =>
  Type.Array(Condition, { maxItems: limits.conditions, description })

export const RoutineFields = Type.Object({
  name: Type.String({ minLength: 1, maxLength: 80, description: 'A routine that has this name is replaced' }),
  steps: Type.Array(Step, {
    minItems: 1,
    maxItems: limits.steps,
    description: "Each has control_home's targets and changes, or scene, or notify",
  }),
  ...Type.Partial(
    Type.Object({
      at: text('As in control_home'),
      repeat: text('As in control_home. With when: once, or days'),
      when: conditions(
        'It runs each time that all become true. state is a reading such as motion=false, smoke=true or humidityPercent>70, and for is how long it has lasted, such as 2m',
      ),
      between: text('Hours for when or an interval: 22:00-06:00, sunset-sunrise'),
      if: conditions('The run is skipped unless all are true'),
      until: conditions('The steps are put back when all are true; "on" ends off'),
      startDate: Type.String(),
      endDate: Type.String(),
      random: text('Move each run by up to 30m'),
      location: LocationName,
    }),
  ).properties,
})

/** A schedule that `control_home` made has no name. */
export const SavedRoutine = Type.Partial(RoutineFields, { description: 'With id: the arguments for save_routine' })

export const PastRun = Type.Object({
  at: Type.String(),
  outcome: Type.String(),
  reason: Type.Optional(Type.String()),
  notices: Type.Optional(Type.Array(Type.String(), { description: 'sent means that a push service took it' })),
})
