import type { Caller } from '../../base/caller.js'
import type { Dependencies } from '../dependencies.js'
import { emptyRecord, isEmpty, mergeInto, recordOwnerOf, type RecordOwner } from '../model/schedule-record.js'

/**
 * Brings all of a user's schedules into their record. Some may lie in a book of release 8935d65. Others may lie under
 * the id that their project had before it gained an alias.
 */
export async function mergeOlderRecords(
  dependencies: Dependencies,
  user: Pick<Caller, 'project' | 'userId'>,
): Promise<void> {
  const { scheduleStore, books, projects } = dependencies
  const owner = recordOwnerOf(user)
  await Promise.all(
    projects.idsOf(user.project).map(async (projectId) => {
      const former = { ...owner, projectId }
      await books.adopt(scheduleStore.idOf(former))
      if (projectId !== owner.projectId) await move(dependencies, former, owner)
    }),
  )
}

/** The former record is stopped first, so that nothing runs from both. */
async function move({ scheduleStore }: Dependencies, former: RecordOwner, owner: RecordOwner): Promise<void> {
  const { record } = await scheduleStore.update(former, (stored) => {
    if (!isEmpty(stored)) stored.moving = true
  })
  if (isEmpty(record)) return
  await scheduleStore.update(owner, (stored) => mergeInto(stored, structuredClone(record)))
  await scheduleStore.update(former, (stored) => Object.assign(stored, emptyRecord(former), { holdsBefore: undefined }))
}
