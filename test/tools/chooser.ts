import { SCOPES } from '../../src/base/caller.js'

/** Makes a choice as the devices page does, for the tests of what a choice enforces. */
export function chooser({ app }, { project, userId }) {
  const rights = { scopes: SCOPES, readOnly: false, allowUnlock: false }
  const caller = { project: app.projects.resolve(project), userId, connectionId: 'page', clientId: 'page', ...rights }
  const cleared = { names: undefined, kind: undefined, access: undefined, room: undefined }
  return (address: string, choice: object) =>
    app.homes.inPerson(caller).householder.choose(address, { ...cleared, ...choice })
}
