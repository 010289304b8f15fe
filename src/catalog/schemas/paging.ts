import { Type, type TArray, type TInteger, type TObject, type TOptional, type TSchema } from '@sinclair/typebox'

export const Paging = {
  limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 200 })),
  offset: Type.Optional(Type.Integer({ minimum: 0, description: 'The last nextOffset' })),
}

type TPage<Key extends string, Row extends TSchema> = TObject<
  { total: TInteger; nextOffset: TOptional<TInteger> } & Record<Key, TArray<Row>>
>

export function PageOf<Key extends string, Row extends TSchema>(key: Key, row: Row): TPage<Key, Row> {
  return Type.Object({
    total: Type.Integer({ description: 'How many there are on all pages' }),
    nextOffset: Type.Optional(Type.Integer({ description: 'The offset of the next page, while more remain' })),
    [key]: Type.Array(row),
  }) as TPage<Key, Row>
}
